import { escapeControls } from '../../common/escape.js';
import { formatBytes, formatDuration } from '../../common/human.js';
import type { Output } from '../output.js';
import type { ReplicationTask } from '../preserver/tasks.js';

type Progress = NonNullable<ReplicationTask['progress']>;

const BAR_WIDTH = 20;
const DEFAULT_COLUMNS = 80;
/** The speed is that of about this long, so that it follows a change without jumping about. */
const SPEED_WINDOW_MS = 10_000;
const PERCENT_PER_LINE = 10;
const CLEAR_LINE = '\r\x1b[K';

/** A bar on a terminal, a line for each tenth in a log, and each step under `--json`. */
export class ProgressDisplay {
  readonly #out: Output;
  readonly #hasBar: boolean;
  #samples: { at: number; sent: number }[] = [];
  #shown: Progress | undefined;

  constructor(out: Output) {
    this.#out = out;
    this.#hasBar = !out.isJson && process.stderr.isTTY && process.env.TERM !== 'dumb';
  }

  show(progress: Progress): void {
    const shown = this.#shown;
    const tenthOf = ({ percent }: Progress): number => Math.floor(percent / PERCENT_PER_LINE);
    const figures = this.#describe(progress);
    this.#shown = progress;
    if (this.#hasBar) this.#draw(progress, figures);
    else if (progress.sent_bytes !== shown?.sent_bytes) {
      this.#out.result({ progress }, () => {
        if (!shown || tenthOf(progress) !== tenthOf(shown))
          this.#out.note(`${figures}  ${progress.snapshot}`);
      });
    }
  }

  /** Makes room for other text. */
  clear(): void {
    if (this.#hasBar && this.#shown !== undefined) process.stderr.write(CLEAR_LINE);
  }

  #draw({ percent, snapshot }: Progress, figures: string): void {
    const bar = '#'.repeat(Math.floor((percent / 100) * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    const line = `[${bar}] ${figures}  ${escapeControls(snapshot)}`;
    // A line that wrapped could not be drawn over.
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || DEFAULT_COLUMNS) - 1));
  }

  #describe({ percent, sent_bytes: sent, total_bytes: total }: Progress): string {
    const now = performance.now();
    this.#samples = [...this.#samples.filter(({ at }) => now - at < SPEED_WINDOW_MS), { at: now, sent }];
    const [oldest = { at: now, sent }] = this.#samples;
    const speed = sent > oldest.sent ? (1000 * (sent - oldest.sent)) / (now - oldest.at) : 0;
    return [
      `${String(percent).padStart(2)}%`,
      `${formatBytes(sent)} of ${formatBytes(Math.max(total, sent))}`,
      ...(speed > 0 ? [`${formatBytes(speed)}/s`] : []),
      ...(speed > 0 && total > sent ? [`${formatDuration((total - sent) / speed)} left`] : []),
    ].join('  ');
  }
}
