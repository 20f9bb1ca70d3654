import { Refusal } from '../../common/errors.js';
import { isJsonObject } from '../../common/json.js';
import { quote } from '../../common/phrase.js';
import type { EventFormat } from '../../platform/store/journal/subscription.js';
import { HOST_TOPICS, type HostTopic } from '../../platform/store/journal/types.js';
import type { TopicDescription } from './declare.js';
import { type Dialect, renderEvent } from './dialects.js';

const MAX_TOPIC_NAMES = 32;

export interface TopicRequest {
  /** As the client spelled them, which the reply repeats. */
  readonly names: readonly string[];
  readonly topics: readonly HostTopic[];
  readonly since: number | undefined;
  /** Undefined leaves the socket as it is. */
  readonly batch: boolean | undefined;
}

function toTopic(name: unknown): HostTopic {
  const topic = HOST_TOPICS.find(
    (known) => typeof name === 'string' && known === name.toLowerCase().replace('_', '-'),
  );
  if (topic !== undefined) return topic;
  const fault = typeof name === 'string' ? `There is no topic ${quote(name)}` : 'A topic must be a string';
  throw new Refusal('invalid', `${fault}; the topics are ${HOST_TOPICS.join(', ')}`);
}

/** Reads the `args` of `subscribe` and `unsubscribe`: a topic, an array of them, or `{topics, since, batch}`. */
export function parseTopicRequest(args: unknown): TopicRequest {
  const { topics, since, batch }: Record<string, unknown> = isJsonObject(args) ? args : { topics: args };
  const names: unknown[] = Array.isArray(topics) ? topics : [topics];
  if (names.length === 0 || names.length > MAX_TOPIC_NAMES) {
    throw new Refusal(
      'invalid',
      `Name from 1 to ${MAX_TOPIC_NAMES} topics; the topics are ${HOST_TOPICS.join(', ')}`,
    );
  }
  if (since !== undefined && (typeof since !== 'number' || !Number.isSafeInteger(since) || since < 0)) {
    throw new Refusal('invalid', 'since must be the seq of the last event seen: a whole number from 0');
  }
  if (batch !== undefined && typeof batch !== 'boolean')
    throw new Refusal('invalid', 'batch must be true or false, without quotes');
  return { names: names as string[], topics: [...new Set(names.map(toTopic))], since, batch };
}

/** How each topic's events look on the wire, as the features that raise them have described it. */
export class Topics {
  readonly descriptions = new Map<HostTopic, TopicDescription>();
  readonly formats: Readonly<Record<Dialect, EventFormat>> = {
    documented: this.#format('documented'),
    stock: this.#format('stock'),
  };

  /** An event's `args`, without `seq`. */
  args(topic: HostTopic, data: unknown, dialect: Dialect): object {
    return this.descriptions.get(topic)?.render(data, dialect) ?? (data as object);
  }

  /** What a new subscriber of a topic is sent first, if anything. */
  greeting(topic: HostTopic, dialect: Dialect): string | undefined {
    const data = this.descriptions.get(topic)?.current?.();
    return data === undefined ? undefined : renderEvent(topic, this.args(topic, data, dialect), dialect);
  }

  #format(dialect: Dialect): EventFormat {
    return {
      key: dialect,
      render: ({ topic, data, seq }) =>
        topic === 'models'
          ? undefined
          : renderEvent(topic, { ...this.args(topic, data, dialect), seq }, dialect),
    };
  }
}
