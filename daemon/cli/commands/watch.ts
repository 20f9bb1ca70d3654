import type { DeckhandClient } from '../../clients/library/client.js';
import type { BusMessage, HostEvent } from '../../clients/library/messages.js';
import type { EventStream, StreamOptions } from '../../clients/library/stream.js';
import { quote } from '../../common/phrase.js';
import { HOST_TOPICS, type Topic } from '../../platform/store/journal/types.js';
import { type Command, countFlag, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { linkNotes } from '../link-notes.js';
import { type Cell, type Output, paint } from '../output.js';

const TOPICS: readonly Topic[] = [...HOST_TOPICS, 'models'];

type Watched = HostEvent | { readonly topic: 'models'; readonly args: BusMessage };

function parseTopic(word: string): Topic {
  const topic = TOPICS.find((known) => known === word.toLowerCase().replace('_', '-'));
  if (topic === undefined) throw new UsageError(`There is no topic ${quote(word)}: use ${TOPICS.join(', ')}`);
  return topic;
}

function withPriority(priority: string, text: string): Cell {
  const level = parseInt(priority, 10);
  return level < 3 ? text : paint(level < 6 ? 'yellow' : 'red', `${text} (${priority})`);
}

function describe({ topic, args }: Watched): Cell[] {
  switch (topic) {
    case 'dispatcher': {
      const { job_id: id, state, outcome, exit_code: code, current_cmd: current } = args;
      if (args.log_offset !== undefined) {
        const output = args[current ?? ''];
        const lines = typeof output === 'string' ? output.replace(/\n$/, '').split('\n') : [];
        return lines.map((line) => paint('dim', `job ${id} | ${line}`));
      }
      const status = outcome === 'failed' ? `failed (${code})` : (outcome ?? state);
      const text = `job ${id} ${status}: ${current ?? args.cmd_list.join(' && ')}`;
      return [outcome === undefined || outcome === 'succeeded' ? text : paint('red', text)];
    }
    case 'life-preserver':
      return [withPriority(args.priority, args.message)];
    case 'system-state': {
      const pools = Object.entries(args.zpools).map(
        ([name, pool]) => `${name} ${pool.health} ${pool.capacity}`,
      );
      return [withPriority(args.priority, `${args.hostname}: ${pools.join(', ') || 'no pools'}`)];
    }
    case 'models':
      if (args.event === 'delete') return [`${args.type} ${args.id} deleted`];
      return [`${args.type} ${args.new ? 'created' : 'changed'}: ${JSON.stringify(args.object)}`];
  }
}

function print(out: Output, event: Watched): void {
  out.result(event, () => {
    const time = paint('dim', new Date().toTimeString().slice(0, 8));
    for (const cell of describe(event)) out.line(time, paint('cyan', event.topic.padEnd(14)), cell);
  });
}

function openStreams(
  client: DeckhandClient,
  topics: readonly Topic[],
  onEvent: (event: Watched) => void,
  options: StreamOptions,
): Promise<EventStream[]> {
  const hostTopics = HOST_TOPICS.filter((topic) => topics.includes(topic));
  const onModel = (args: BusMessage): void => onEvent({ topic: 'models', args });
  return Promise.all([
    ...(hostTopics.length > 0 ? [client.watch(hostTopics, onEvent, options)] : []),
    ...(topics.includes('models') ? [client.watchModels(onModel, options)] : []),
  ]);
}

export const command: Command = {
  summary: 'Print events as they happen, resuming after a lost connection',
  details: `The topics are ${TOPICS.join(', ')}; by default all but models.`,
  args: '[topic...]',
  choices: TOPICS,
  flags: {
    since: { value: 'SEQ', help: 'Begin with what came after this seq' },
    count: { value: 'N', short: 'n', help: 'Exit after this many events' },
    ...CONNECTION_FLAGS,
  },
  async run(invocation) {
    const { args, out } = invocation;
    const topics = args.length > 0 ? args.flatMap((word) => word.split(',')).map(parseTopic) : HOST_TOPICS;
    if (invocation.flags.host !== undefined && topics.every((topic) => topic === 'models'))
      throw new UsageError('The topic models has the changes of every host, so it takes no --host');
    const since = countFlag(invocation, 'since', 0);
    let left = countFlag(invocation, 'count') ?? Infinity;
    await withClient(
      invocation,
      (client) =>
        new Promise<void>((resolve, reject) => {
          const onEvent = (event: Watched): void => {
            if (left > 0) print(out, event);
            if (--left === 0) resolve();
          };
          // With no onGap, a journal that no longer reaches back ends the command instead of hiding the loss.
          openStreams(client, topics, onEvent, { since, onLink: linkNotes(out) })
            .then((streams) => {
              if (!out.isJson) out.note(`Watching ${topics.join(', ')}`);
              return Promise.all(streams.map(({ ended }) => ended));
            })
            .catch(reject);
        }),
    );
  },
};
