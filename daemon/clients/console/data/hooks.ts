import { createContext } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import type { DeckhandClient } from '../../library/client.js';
import type { ReplyOf } from '../../library/operations.js';
import { useCell } from './cell.js';
import { LINK_UP } from './live.js';
import { type Loaded, Loader } from './loader.js';
import type { Models, Task } from './models.js';
import type { Session } from './session.js';

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (session === undefined) throw new Error('This view needs a login');
  return session;
}

const TASK_TYPES: readonly (keyof Models)[] = ['SnapshotSchedule', 'ScrubSchedule', 'ReplicationTask'];

/** Those of the whole fleet. A view that is about one host gets only that host's tasks. */
export function useModels<Type extends keyof Models>(type: Type): Loaded<readonly Models[Type][]> {
  const { live, machineId, isOfOneHost } = useSession();
  const loaded = useCell(live.collection(type).cell);
  if (!isOfOneHost || !TASK_TYPES.includes(type)) return loaded;
  return { ...loaded, data: loaded.data?.filter((task) => (task as Task).machine_id === machineId) };
}

export interface QueryOptions {
  /** Model types and SysAdm topics whose events make the answer stale. */
  readonly staleOn?: readonly string[];
  /** For figures that drift without any event. A hidden tab does not ask. */
  readonly everySeconds?: number;
  /** Show the answer to the last question until the new one is in, as in a search. */
  readonly keepsLast?: boolean;
  /** Any daemon of a fleet knows the answer, so it is there while the picked host is down. */
  readonly isShared?: boolean;
  /** For a costly question, which typing may yet change. */
  readonly waitMs?: number;
}

interface Reading<Data> {
  readonly read: (client: DeckhandClient) => Promise<Data>;
}

type Query<Data> = Loaded<Data> & { refresh: () => void };

/** The answer to a GET of `path`, kept fresh. */
export function useQuery<Path extends `/api/${string}`>(
  path: Path,
  options?: QueryOptions & { readonly read?: undefined },
): Query<ReplyOf<'GET', Path>>;
/** What `read` gives, kept fresh. A new `key` is a new question. */
export function useQuery<Data>(key: string, options: QueryOptions & Reading<Data>): Query<Data>;
export function useQuery<Data>(
  key: string,
  options: QueryOptions & Partial<Reading<Data>> = {},
): Query<Data> {
  const { client: hostClient, live } = useSession();
  const client = options.isShared ? hostClient.direct : hostClient;
  const [state, setState] = useState<Loaded<Data> & { key?: string }>({});
  const current = useRef<Loader>(null);
  useEffect(() => {
    const { staleOn = [], everySeconds, waitMs, read = () => client.api<Data>('GET', key) } = options;
    const leaving = new AbortController();
    const { signal } = leaving;
    const loader = new Loader(
      async () => {
        const data = await read(client);
        if (!signal.aborted) setState({ key, data });
      },
      (error, isForGood) => {
        if (signal.aborted) return;
        setState((last) => ({ key, error, data: last.key === key && !isForGood ? last.data : undefined }));
      },
    );
    current.current = loader;
    const poll = (): unknown => document.hidden || loader.request();
    const timer = everySeconds && setInterval(poll, everySeconds * 1000);
    if (everySeconds) document.addEventListener('visibilitychange', poll, { signal });
    live.listen([...staleOn, LINK_UP], loader.request, signal);
    setTimeout(loader.request, waitMs);
    return () => {
      leaving.abort();
      loader.stop();
      clearInterval(timer);
    };
  }, [key, live, client]);
  return {
    ...((state.key === key || options.keepsLast) && state),
    refresh: () => current.current?.request(),
  };
}

/** Names a machine, unless it is the only one or the picker names it. */
export function useMachineNames(): (id: number | null) => string | undefined {
  const { data: machines = [] } = useModels('Machine');
  const { machineId, isOfOneHost } = useSession();
  return (id) =>
    machines.length > 1 && !(isOfOneHost && id === machineId)
      ? machines.find((machine) => machine.id === id)?.name
      : undefined;
}
