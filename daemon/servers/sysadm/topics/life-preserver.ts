import { type PreserverEvent, preserverPriority } from '../../../features/snapshots/lpreserver-log/event.js';
import type { TopicDescription } from '../declare.js';
import { formatPriority } from '../dialects.js';

export const lifePreserverTopic: TopicDescription = {
  render: (event: PreserverEvent, dialect) => ({
    message: event.message,
    priority: formatPriority(preserverPriority(event), dialect),
    class: event.class,
    dataset: event.dataset,
    target: event.target,
    sent_bytes: event.progress?.sent,
    total_bytes: event.progress?.total,
  }),
};
