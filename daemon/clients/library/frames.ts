/**
 * Gives a function that takes frames and hands on their messages one by one. A frame is an array of messages or,
 * for a reply and from a daemon that does not batch, a single one.
 */
export function frameReader<Message>(onMessage: (message: Message) => void): (frame: string) => void {
  let waiting: Message[] = [];
  let next = 0;
  const handOn = (): void => {
    try {
      while (next < waiting.length) onMessage(waiting[next++] as Message);
    } finally {
      // A handler that throws must not cost the messages that shared its frame, if the program lives on.
      [waiting, next] = [waiting.slice(next), 0];
      if (waiting.length > 0) setTimeout(handOn);
    }
  };
  return (frame) => {
    waiting = waiting.concat(JSON.parse(frame) as Message | Message[]);
    handOn();
  };
}
