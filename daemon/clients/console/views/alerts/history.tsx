import type { VNode } from 'preact';
import { formatDuration } from '../../../../common/human.js';
import { useCell } from '../../data/cell.js';
import { useMachineNames, useQuery } from '../../data/hooks.js';
import type { PastAlert } from '../../data/models.js';
import { withQuery } from '../../data/query-string.js';
import { route, setQuery } from '../../data/route.js';
import { SearchBox } from '../../ui/fields.js';
import { Card, Facts, Pager } from '../../ui/layout.js';
import { Badge, Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { capitalized } from '../../ui/text.js';
import { Age, formatTime } from '../../ui/time.js';
import { AlertDetails } from './details.js';
import { SEVERITY_TONES } from './severity.js';

const PATH = '/api/alerts/history';
const PAGE_SIZE = 50;

const OUTCOMES: Readonly<Record<PastAlert['outcome'], string>> = {
  cleared: 'Cleared',
  dismissed: 'Dismissed',
  expired: 'Expired',
  forgotten: 'No longer watched',
  replaced: 'Raised anew',
};

function outcomeOf({ outcome, cleared_at }: PastAlert): string {
  return outcome !== 'cleared' && cleared_at !== null
    ? `${OUTCOMES[outcome]}, then cleared`
    : OUTCOMES[outcome];
}

function SeverityBadge({ severity }: Pick<PastAlert, 'severity'>): VNode {
  return <Badge tone={SEVERITY_TONES[severity]}>{capitalized(severity)}</Badge>;
}

/** What a link in a notification leads to once its alert has ended. */
export function PastAlertCard({ alertId }: { alertId: number }): VNode {
  const nameOf = useMachineNames();
  const loaded = useQuery(withQuery(PATH, { alert_id: alertId, limit: 1 }), { staleOn: ['PersistentAlert'] });
  return (
    <When loaded={loaded}>
      {([past]) =>
        past ? (
          <Card title={past.message} actions={<SeverityBadge severity={past.severity} />}>
            <Facts
              facts={{
                Outcome: outcomeOf(past),
                Recovery: past.recovery,
                Host: nameOf(past.machine_id),
                Raised: formatTime(past.raised_at),
                Ended: formatTime(past.ended_at),
                Seen: past.times_seen > 1 && `${past.times_seen} times`,
                Key: <code>{past.key}</code>,
              }}
            />
            {past.details && <AlertDetails html={past.details} />}
          </Card>
        ) : (
          <Card>
            <Empty icon="alerts" title="This alert is not known">
              It was raised anew under another number, or has left the history.
            </Empty>
          </Card>
        )
      }
    </When>
  );
}

export function History(): VNode {
  const { key, before } = useCell(route).query;
  const nameOf = useMachineNames();
  const path = withQuery(PATH, { key: key && `*${key}*`, before, limit: PAGE_SIZE });
  const loaded = useQuery(path, { staleOn: ['PersistentAlert'], keepsLast: true });
  return (
    <Card>
      <div class="filters">
        <SearchBox
          label="Search by key"
          value={key}
          onChange={(text) => setQuery({ key: text, before: undefined })}
        />
      </div>
      <When loaded={loaded}>
        {(entries) => (
          <>
            <Table
              label="Past alerts"
              rows={entries}
              keyOf={({ id }) => id}
              empty={<Empty icon="alerts" title={key ? 'No past alert matches' : 'No alert has ended yet'} />}
              columns={[
                {
                  title: 'Alert',
                  kind: 'main',
                  cell: ({ alert_id, message, machine_id, recovery }) => [
                    <a href={`#/alerts/${alert_id}`}>{message}</a>,
                    <small class="line">{[nameOf(machine_id), recovery].filter(Boolean).join(' · ')}</small>,
                  ],
                },
                { title: 'Severity', cell: ({ severity }) => <SeverityBadge severity={severity} /> },
                { title: 'Ended', cell: ({ ended_at }) => <Age time={ended_at} /> },
                { title: 'Lasted', cell: ({ raised_at, ended_at }) => formatDuration(ended_at - raised_at) },
                { title: 'Outcome', cell: outcomeOf },
              ]}
            />
            <Pager next={entries[PAGE_SIZE - 1]?.id ?? null} />
          </>
        )}
      </When>
    </Card>
  );
}
