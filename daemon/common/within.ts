/** The result of `work`, or undefined if it takes longer. It goes on either way. */
export async function within<Result>(timeoutMs: number, work: Promise<Result>): Promise<Result | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), timeoutMs)));
  return await Promise.race([work, late]).finally(() => clearTimeout(timer));
}
