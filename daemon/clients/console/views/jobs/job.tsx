import type { VNode } from 'preact';
import { useQuery, useSession } from '../../data/hooks.js';
import type { Job } from '../../data/models.js';
import { go } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { confirmFirst } from '../../ui/form.js';
import { Card, Facts, Page } from '../../ui/layout.js';
import { Notice, When } from '../../ui/status.js';
import { formatTime } from '../../ui/time.js';
import { OnOwnHost } from '../on-own-host.js';
import { optionFacts } from './job-options.js';
import { JobBadge, RunTime } from './job-state.js';
import { Output } from './output.js';

function Controls({ job }: { job: Job }): VNode {
  const { client } = useSession();
  const post = (action: string): Promise<Job> => client.api('POST', `/api/jobs/${job.id}/${action}`);
  if (job.state === 'finished') {
    return (
      <Button icon="play" onClick={async () => go(`#/jobs/${(await post('retry')).id}`)}>
        Run again
      </Button>
    );
  }
  const text = 'Its command and its children are ended, and its further commands do not run.';
  return (
    <Button
      icon="stop"
      look="danger"
      onClick={() =>
        confirmFirst({ title: `Kill ${job.process_id}?`, text, verb: 'Kill', act: () => post('kill') })
      }
    >
      Kill
    </Button>
  );
}

function Commands({ job: { commands, return_codes: codes, state } }: { job: Job }): VNode {
  const resultOf = (index: number): VNode => {
    const code = codes[index];
    if (code !== undefined) return <span class={`state ${code === 0 ? 'good' : 'bad'}`}>exit {code}</span>;
    if (state === 'running' && index === codes.length) return <span class="state busy">running</span>;
    return <span class="state plain">{state === 'finished' ? 'no result' : 'waiting'}</span>;
  };
  return (
    <ol class="commands" aria-label="Commands">
      {commands.map((command, index) => (
        <li>
          <code>{command}</code>
          {resultOf(index)}
        </li>
      ))}
    </ol>
  );
}

function JobDetails({ job }: { job: Job }): VNode {
  const { can } = useSession();
  const isTransfer = job.kind === 'replication' && job.state === 'finished';
  return (
    <Page title={job.process_id} actions={can('admin') && !isTransfer && <Controls job={job} />}>
      <Card>
        <Facts
          facts={{
            Status: <JobBadge job={job} />,
            'Started by': job.username,
            Schedule: job.kind === 'job_schedule' && (
              <a href={`#/jobs/schedules/${Number(job.metadata.schedule_id)}`}>{job.process_id}</a>
            ),
            Submitted: formatTime(job.created_at),
            'Run time': <RunTime job={job} />,
            ...optionFacts(job),
            'Retries used': job.retries_used,
            'Killed by': job.killed_by,
          }}
        />
        <Commands job={job} />
      </Card>
      {job.processes_may_remain && (
        <Notice tone="plain">Processes that detached themselves from the job may remain.</Notice>
      )}
      <Output job={job} />
    </Page>
  );
}

export function JobPage({ id }: { id: number }): VNode {
  const job = useQuery(`/api/jobs/${id}`, { staleOn: ['Job'], isShared: true });
  return (
    <>
      <a class="back" href="#/jobs">
        ← All jobs
      </a>
      <When loaded={job}>
        {(data) => (
          <OnOwnHost of={data}>
            <JobDetails job={data} />
          </OnOwnHost>
        )}
      </When>
    </>
  );
}
