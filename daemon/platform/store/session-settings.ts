// A pooler such as PgBouncer refuses start-up parameters that it does not track, so these are set by a query on
// each new connection. postgres.js has no documented hook for that; its `open` option replaces its login.

export const SESSION_SETTINGS = {
  // A frozen daemon must not keep the journal's lock from the rest of its fleet.
  idle_in_transaction_session_timeout: 60_000,
  // On by default in most builds. It compiles for far longer than any of our queries runs.
  jit: 'off',
};
const TIMEOUT_MS = 5000;
const HEADER_BYTES = 5;

/** What postgres.js's login resolves to. */
interface Session {
  readonly socket: {
    ondata: (bytes: Buffer) => void;
    onclose: () => void;
    write(bytes: Buffer): unknown;
    destroy(): void;
  };
}

type Login = (...args: unknown[]) => Promise<Session>;

function queryMessage(text: string): Buffer {
  const message = Buffer.from(`Q\0\0\0\0${text}\0`);
  message.writeInt32BE(message.length - 1, 1);
  return message;
}

/** The type letters of the whole messages that `bytes` begins with. */
function messageTypes(bytes: Buffer): string {
  let types = '';
  for (let at = 0; at + HEADER_BYTES <= bytes.length;) {
    const end = at + 1 + bytes.readUInt32BE(at + 1);
    if (end > bytes.length) break;
    types += bytes.toString('latin1', at, at + 1);
    at = end;
  }
  return types;
}

async function applySettings({ socket }: Session): Promise<void> {
  const { ondata, onclose } = socket;
  const statements = Object.entries(SESSION_SETTINGS).map(([name, value]) => `set ${name} = ${value}`);
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      // With postgres.js's own codes, by which an outage is known.
      const fail = (code: string, why: string): void => {
        reject(Object.assign(new Error(`The database ${why} after the login`), { code }));
        socket.destroy();
      };
      let received = Buffer.alloc(0);
      timer = setTimeout(() => fail('CONNECT_TIMEOUT', 'did not answer'), TIMEOUT_MS);
      socket.onclose = () => fail('CONNECTION_CLOSED', 'closed the connection');
      socket.ondata = (bytes) => {
        received = Buffer.concat([received, bytes]);
        const types = messageTypes(received);
        const complaint = /\0M([^\0]*)/.exec(received.toString())?.[1];
        if (types.includes('E')) fail('CONNECTION_CLOSED', `said "${complaint}"`);
        else if (types.includes('Z')) resolve();
      };
      socket.write(queryMessage(statements.join('; ')));
    });
  } finally {
    clearTimeout(timer);
    Object.assign(socket, { ondata, onclose });
  }
}

/** For the `open` option of postgres.js. */
export async function openSession(...args: unknown[]): Promise<Session> {
  const startup = new URL('startup.js', import.meta.resolve('postgres'));
  const { open } = (await import(startup.href)) as { open: Login };
  const session = await open(...args);
  await applySettings(session);
  return session;
}
