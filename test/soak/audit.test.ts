import assert from 'node:assert/strict';
import { test } from 'node:test';
import { markedDsd } from '../support/music.ts';
import { Audit } from './audit.ts';

const PER_SECOND = 100000;
const [first, second, fade] = [150000, 100000, 1000].map((frames, seed) => markedDsd(frames, 2, seed));
const silence = Buffer.alloc(30000, 0x69);

function audited(...parts) {
  const audit = new Audit([first, second]);
  audit.allow(second, 50000);
  audit.check(Buffer.concat([silence, ...parts, silence]), PER_SECOND, 'take');
  return audit;
}

test('the soak accepts a pause, a join and a seek', () => {
  const audit = audited(
    first.subarray(0, 90000),
    fade,
    silence,
    fade,
    first.subarray(90000),
    second.subarray(0, 9000),
    fade,
    fade,
    second.subarray(50000),
  );
  assert.partialDeepStrictEqual(audit, { exactBytes: 459000, fades: 3, gaps: 0 });
  assert.deepEqual(audit.faults, []);
});

test('the soak sees a wrong byte, lost bytes, repeated bytes and a gap', () => {
  const spoiled = Buffer.from(first);
  spoiled[123456] ^= 1;
  assert.equal(audited(spoiled).faults.length, 1);
  assert.equal(audited(first.subarray(0, 90000), fade, silence, fade, first.subarray(90002)).faults.length, 1);
  assert.equal(audited(first.subarray(0, 90000), first.subarray(20000)).faults.length, 1);
  assert.equal(audited(first.subarray(0, 90000), silence, first.subarray(90000)).gaps, 1);
});
