import { closeSync, openSync } from 'node:fs';

/** Opens `count` descriptors that do nothing, or none if there are not so many left. */
export function takeDescriptors(count: number): number[] | undefined {
  const taken: number[] = [];
  try {
    while (taken.length < count) taken.push(openSync('/dev/null', 'r'));
    return taken;
  } catch {
    return void releaseDescriptors(taken);
  }
}

export function releaseDescriptors(descriptors: number[]): void {
  for (const descriptor of descriptors.splice(0)) closeSync(descriptor);
}

export function hasFreeDescriptors(count: number): boolean {
  const taken = takeDescriptors(count);
  releaseDescriptors(taken ?? []);
  return taken !== undefined;
}
