import { constants } from 'node:fs';
import { open } from 'node:fs/promises';

const MIB = 2 ** 20;
/** Partition tables, RAID metadata and the labels of file systems and pools lie within this of either end. */
const END_BYTES = 4 * MIB;
const SAMPLE_BYTES = 64 * 1024;
const SAMPLES = 128;
/** FreeBSD reads whole sectors only. */
const SECTOR_BYTES = 512;

/**
 * Whether both ends of a device or file, and samples in between, are as they leave the factory: all zeros, or all
 * ones on some flash. Rejects with EBUSY for a Linux block device that the kernel has in use.
 */
export async function isBlank(path: string, sizeBytes: number): Promise<boolean> {
  const size = sizeBytes - (sizeBytes % SECTOR_BYTES);
  const spans = [
    [0, END_BYTES],
    [Math.max(0, size - END_BYTES), END_BYTES],
    ...Array.from({ length: SAMPLES }, (_, index) => [
      Math.floor((size * index) / SAMPLES / MIB) * MIB,
      SAMPLE_BYTES,
    ]),
  ];
  const file = await open(path, constants.O_RDONLY | (process.platform === 'linux' ? constants.O_EXCL : 0));
  try {
    for (const [position = 0, length = 0] of spans) {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(Math.min(length, size - position)), {
        position,
      });
      const bytes = buffer.subarray(0, bytesRead);
      if (![0x00, 0xff].some((fill) => bytes.equals(Buffer.alloc(bytesRead, fill)))) return false;
    }
    return true;
  } finally {
    await file.close();
  }
}
