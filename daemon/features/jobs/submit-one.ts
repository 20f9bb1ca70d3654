import type { Dispatcher, Job, JobRequest } from './types.js';

export async function submitOne(dispatcher: Dispatcher, request: JobRequest): Promise<Job> {
  const [job] = await dispatcher.submit([request]);
  if (job === undefined) throw new Error('The dispatcher returned no job for a request that it took');
  return job;
}
