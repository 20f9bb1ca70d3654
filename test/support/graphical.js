/** A socket that introduces itself and numbers its requests as the original graphical client does. */
export async function graphicalClient(daemon, options) {
  const socket = await daemon.connect({ origin: 'sysadm-client', ...options });

  /** Sends a request under one of the client's fixed ids, and gives every message up to its answer. */
  async function send(id, path, args) {
    const [namespace, name] = path.split('/');
    const start = socket.messages.length;
    socket.send({ namespace, name, id, args });
    const answer = await socket.next(
      (message) => message.id === id && socket.messages.indexOf(message) >= start,
    );
    const messages = socket.messages.slice(start);
    const argsOf = (matches) => messages.filter(matches).map((message) => message.args);
    return {
      isError: answer.name === 'error',
      args: answer.args,
      tray: argsOf((message) => message.name === 'life-preserver'),
      jobEvents: argsOf((message) => message.name === 'dispatcher'),
      /** What the page was sent for its list with this id, without asking. */
      redrawn: (list) => argsOf((message) => message.id === list).at(-1),
    };
  }

  return {
    socket,
    send,
    /** The requests of a page, whose ids have one start. */
    page: (start, path) => (id, action, args) => send(start + id, path, { action, ...args }),
    openControlPanel: () => send('cp_client_auto_query_id', 'rpc/query', 'simple-query'),
  };
}

/** A cell's text as one line. */
export const unwrapped = (text) => text.replaceAll('\n', ' ');
