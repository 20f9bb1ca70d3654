import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { isFinal } from '../../../library/errors.js';
import { followJob } from '../../../library/follow-job.js';
import { errorMessage } from '../../../../common/errors.js';
import { saveResponse } from '../../data/download.js';
import { useSession } from '../../data/hooks.js';
import type { Job } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { Card } from '../../ui/layout.js';
import { Notice } from '../../ui/status.js';
import { terminalText } from './terminal-text.js';

/** What a browser lays out without a stutter. */
const MAX_BYTES = 256 * 1024;
const MAX_LINES = 5000;
const FLOOD_PAUSE_MS = 400;
const RETRY_MS = 2000;
const NEAR_END_PIXELS = 40;

interface Tail {
  readonly text: string;
  readonly isCut?: boolean;
  readonly isComplete?: boolean;
  readonly error?: string;
}

function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

function appended(tail: Tail, more: string): Tail {
  const whole = tail.text + more;
  const text = whole.slice(-MAX_BYTES).split('\n').slice(-MAX_LINES).join('\n');
  return { text, isCut: tail.isCut || text.length < whole.length };
}

function useTail(jobId: number): Tail {
  const { client } = useSession();
  const [shown, show] = useState<Tail>({ text: '' });
  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    const follow = async (): Promise<void> => {
      let [tail, decoder]: [Tail, TextDecoder] = [{ text: '' }, new TextDecoder()];
      const onOutput = (bytes: Uint8Array): void =>
        show((tail = appended(tail, decoder.decode(bytes, { stream: true }))));
      const onSkip = async (): Promise<void> => {
        if (tail.text !== '') await pause(FLOOD_PAUSE_MS);
        [tail, decoder] = [{ text: '', isCut: true }, new TextDecoder()];
      };
      try {
        await followJob(client, jobId, onOutput, { signal, tail: { bytes: MAX_BYTES, onSkip } });
        show({ ...appended(tail, decoder.decode()), isComplete: true });
      } catch (error) {
        show({ ...tail, error: errorMessage(error) });
        if (!isFinal(error)) void pause(RETRY_MS).then(() => (signal.aborted ? undefined : follow()));
      }
    };
    void follow();
    return () => leaving.abort();
  }, [client, jobId]);
  return shown;
}

/** The end of a job's output, live. It scrolls along unless the reader has scrolled up. */
export function Output({ job }: { job: Job }): VNode {
  const { client } = useSession();
  const { text, isCut, isComplete, error } = useTail(job.id);
  const screen = useRef<HTMLPreElement>(null);
  const [isFollowing, setFollowing] = useState(true);
  const plain = useMemo(() => terminalText(text), [text]);
  useLayoutEffect(() => {
    if (isFollowing) screen.current?.scrollTo(0, screen.current.scrollHeight);
  }, [plain, isFollowing]);
  const download = async (): Promise<void> =>
    saveResponse(await client.request('GET', `/api/jobs/${job.id}/log`), `job-${job.id}.log`);
  const actions = (
    <>
      {!isFollowing && <Button onClick={() => setFollowing(true)}>Jump to the end</Button>}
      {text !== '' && (
        <Button icon="download" onClick={download}>
          Download
        </Button>
      )}
    </>
  );
  return (
    <Card title="Output" actions={actions}>
      {error && <Notice tone="bad">{error}</Notice>}
      {isCut && <p class="muted">This is the end of a longer log. The download has all that is kept.</p>}
      <pre
        ref={screen}
        class="output"
        role="region"
        aria-label="Output"
        tabIndex={0}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) =>
          setFollowing(scrollHeight - scrollTop - clientHeight < NEAR_END_PIXELS)
        }
      >
        {plain || (!error && <i>{isComplete ? 'The job printed nothing.' : 'Waiting for output…'}</i>)}
      </pre>
    </Card>
  );
}
