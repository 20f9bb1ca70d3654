import { join } from 'node:path';
import t from 'tap';
import { readEndedOutputs, readOutput, jsonBytes } from '../../../dist/features/jobs/outputs.js';

const logOf = (t, content) => join(t.testdir({ log: content }), 'log');

t.test('a growing log reads the same wherever it is cut', async (t) => {
  const text = 'aé€😀\0😀€éz';
  const size = Buffer.byteLength(text);
  const path = logOf(t, text);
  const growing = { limit: 100, isGrowing: true };
  for (let cut = 0; cut <= size; cut++) {
    const first = await readOutput(path, { step: 0, start: 0, end: cut }, growing);
    const second = await readOutput(path, { step: 0, start: first.end, end: size }, growing);
    t.equal(first.text + second.text, text, `cut at ${cut}`);

    const tail = await readOutput(path, { step: 0, start: 0, end: size }, { limit: cut });
    t.ok(text.endsWith(tail.text) && tail.start === size - Buffer.byteLength(tail.text), `last ${cut} bytes`);
  }
});

t.test('bytes that are no UTF-8 are not held back', async (t) => {
  const path = logOf(t, Buffer.from([0x80, 0x80, 0x80, 0x80, 0xff]));
  for (const end of [4, 5]) {
    t.has(await readOutput(path, { step: 0, start: 0, end }, { limit: 100, isGrowing: true }), {
      start: 0,
      end,
    });
  }
});

t.test('a lost log reads as empty', async (t) => {
  const outputs = await readEndedOutputs(join(t.testdir(), 'log'), { steps: [{ logStart: 0, logEnd: 9 }] });
  t.strictSame(outputs, [{ step: 0, text: '', start: 0, end: 0 }]);
});

t.test('a long chain gives up its earliest output, and keeps the last whole', async (t) => {
  const size = 64 * 1024;
  const steps = Array.from({ length: 5 }, (_, index) => ({
    logStart: index * size,
    logEnd: (index + 1) * size,
  }));
  const outputs = await readEndedOutputs(logOf(t, Buffer.alloc(5 * size)), { steps });
  t.strictSame(
    outputs.map(({ text }) => text.length),
    [0, 0, 0, 0, size],
  );
  t.ok(jsonBytes(outputs[4].text) < 512 * 1024);
});
