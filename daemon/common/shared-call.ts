/** Callers who come while `work` runs share its result, so that a flood of requests starts one program at a time. */
export function shareCalls<Key, Result>(work: (key: Key) => Promise<Result>): (key: Key) => Promise<Result> {
  const running = new Map<Key, Promise<Result>>();
  return (key) => {
    const call = running.get(key) ?? work(key).finally(() => running.delete(key));
    running.set(key, call);
    return call;
  };
}
