import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import type { Backup } from '../../../library/api-types.js';
import { saveResponse } from '../../data/download.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { Card } from '../../ui/layout.js';
import { Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';

const REASONS: Record<Backup['reason'], string> = {
  scheduled: 'Scheduled',
  manual: 'By hand',
  migration: 'Before an upgrade',
  stop: 'At the last stop',
};

export function KeptBackups(): VNode {
  const { client } = useSession();
  const list = useQuery('/api/backups/', { everySeconds: 60 });
  const take = (): Promise<unknown> => client.api('POST', '/api/backups/').finally(list.refresh);
  const download = async ({ name }: Backup): Promise<void> =>
    saveResponse(await client.request('POST', `/api/backups/${name}/download`));
  return (
    <Card
      title="Kept backups"
      actions={
        <Button onClick={take} done="The backup is saved">
          Back up now
        </Button>
      }
    >
      <When loaded={list}>
        {({ folder, next_run: nextRun, last_error: error, backups }) => (
          <>
            {error !== null && <Notice tone="bad">The last try failed: {error}</Notice>}
            <p class="muted">
              The daemon saves its own data in <code>{folder}</code>.{' '}
              {nextRun === null ? 'None is scheduled.' : ['The next is due ', <Age time={nextRun} />, '.']}
            </p>
            <Table
              label="Kept backups"
              rows={backups}
              keyOf={({ path }) => path}
              empty={<p>There is none yet.</p>}
              columns={[
                { title: 'Taken', kind: 'main', cell: (backup) => <Age time={backup.created_at} /> },
                { title: 'Reason', cell: ({ reason }) => REASONS[reason] },
                { title: 'Size', kind: 'number', cell: ({ size }) => formatBytes(size) },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (backup) => (
                    <Button look="quiet" onClick={() => download(backup)}>
                      Download
                    </Button>
                  ),
                },
              ]}
            />
          </>
        )}
      </When>
    </Card>
  );
}
