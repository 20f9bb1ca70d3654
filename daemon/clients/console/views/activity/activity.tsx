import type { VNode } from 'preact';
import type { ActivityEntry } from '../../../library/api-types.js';
import type { DeckhandClient } from '../../../library/client.js';
import { useCell } from '../../data/cell.js';
import { useMachineNames, useQuery, useSession } from '../../data/hooks.js';
import { type QueryValues, withQuery } from '../../data/query-string.js';
import { route } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { Picker, SearchBox } from '../../ui/fields.js';
import { Card, Page, Pager } from '../../ui/layout.js';
import { Badge, Empty, When } from '../../ui/status.js';
import { formatTime } from '../../ui/time.js';
import { DayFilters, narrow } from '../day-filters.js';

const PAGE_SIZE = 100;
/** One request looks at a bounded part of the history, so a rare match can take several. */
const MAX_REQUESTS = 20;
/** Changes and logins are not on the event bus. */
const REFRESH_SECONDS = 10;

const KINDS = { change: 'Change', login: 'Login', alert: 'Alert', job: 'Job', snapshot: 'Snapshot' };
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'full' });
const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium' });

async function readPage(
  client: DeckhandClient,
  filter: QueryValues,
): Promise<{ entries: ActivityEntry[]; next: string | null }> {
  const entries: ActivityEntry[] = [];
  let next: string | null = null;
  for (let requests = 0; requests < MAX_REQUESTS; requests++) {
    const values: QueryValues = {
      ...filter,
      before: next ?? filter.before,
      limit: PAGE_SIZE - entries.length,
    };
    const page = await client.api('GET', withQuery('/api/activity/', values));
    entries.push(...page.entries);
    next = page.next;
    if (next === null || entries.length === PAGE_SIZE) break;
  }
  return { entries, next };
}

function Filters(): VNode {
  const { can } = useSession();
  const { query } = useCell(route);
  const kinds = Object.entries(KINDS)
    .filter(([kind]) => can('admin') || !['change', 'login'].includes(kind))
    .map(([kind, label]) => [kind, `${label}s`] as const);
  return (
    <div class="filters timeline-filters">
      <SearchBox label="Search activity" value={query.search} onChange={(search) => narrow({ search })} />
      <Picker
        label="Kind"
        value={query.kind}
        choices={[['', 'All kinds'], ...kinds]}
        onChange={(kind) => narrow({ kind })}
      />
      <Picker
        label="Outcome"
        value={query.problems}
        choices={[
          ['', 'Any outcome'],
          ['1', 'Problems'],
        ]}
        onChange={(problems) => narrow({ problems })}
      />
      <DayFilters />
      {query.username && (
        <Button icon="close" onClick={() => narrow({ username: '' })}>
          Only {query.username}
        </Button>
      )}
    </div>
  );
}

function Entry({ entry, machine }: { entry: ActivityEntry; machine: string | undefined }): VNode {
  const { time, kind, username, origin, text, detail, job_id: jobId, is_problem: isProblem } = entry;
  const place = [origin && `from ${origin}`, machine && `on ${machine}`].filter(Boolean).join(' ');
  return (
    <li>
      <time title={formatTime(time)}>{CLOCK.format(time * 1000)}</time>
      <Badge tone={isProblem ? 'bad' : kind === 'change' ? 'busy' : 'plain'}>{KINDS[kind]}</Badge>
      <div class="what">
        {jobId === null ? text : <a href={`#/jobs/${jobId}`}>{text}</a>}
        {detail && <small class="line">{detail}</small>}
      </div>
      <div class="who">
        {username && <a href={withQuery('#/activity', { username })}>{username}</a>} <small>{place}</small>
      </div>
    </li>
  );
}

function Timeline({ entries }: { entries: readonly ActivityEntry[] }): VNode {
  const nameOf = useMachineNames();
  const days = new Map<string, ActivityEntry[]>();
  for (const entry of entries) {
    const day = DAY.format(entry.time * 1000);
    days.set(day, [...(days.get(day) ?? []), entry]);
  }
  return (
    <>
      {[...days].map(([day, ofDay]) => (
        <section key={day} class="timeline">
          <h2>{day}</h2>
          <ol>
            {ofDay.map((entry) => (
              <Entry key={entry.id} entry={entry} machine={nameOf(entry.machine_id)} />
            ))}
          </ol>
        </section>
      ))}
    </>
  );
}

function Nothing({ isFiltered, hasOlder }: { isFiltered: boolean; hasOlder: boolean }): VNode {
  if (hasOlder)
    return (
      <Empty icon="activity" title="Nothing matches in this stretch">
        Older goes on looking.
      </Empty>
    );
  return isFiltered ? (
    <Empty icon="activity" title="Nothing matches">
      Try fewer words, another kind or a longer period.
    </Empty>
  ) : (
    <Empty icon="activity" title="Nothing has happened yet">
      Alerts, jobs and snapshots will show here, newest first.
    </Empty>
  );
}

export function Activity(): VNode {
  const { can } = useSession();
  const { search, kind, problems, username, from, to, before } = useCell(route).query;
  const filter = { search, kind, problems, username, from, to, before };
  const page = useQuery(JSON.stringify(filter), {
    read: (client) => readPage(client, filter),
    staleOn: ['PersistentAlert', 'Job'],
    everySeconds: REFRESH_SECONDS,
    keepsLast: true,
  });
  return (
    <Page title="Activity">
      <Card>
        <Filters />
        {!can('admin') && <p class="muted">Only admins see changes and logins.</p>}
        <When loaded={page}>
          {({ entries, next }) => (
            <>
              {entries.length > 0 ? (
                <Timeline entries={entries} />
              ) : (
                <Nothing isFiltered={Object.values(filter).some(Boolean)} hasOlder={next !== null} />
              )}
              <Pager next={next} />
            </>
          )}
        </When>
      </Card>
    </Page>
  );
}
