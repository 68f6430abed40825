// The last ring, its two drains and the fades at a stall, with the test as the device's clock.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import koffi from 'koffi';
import { buildDrain } from '../../build/drain.ts';
import { LastRing } from '../../core/output/drain/last-ring.ts';
import { DRAIN_FILES, loadDrain } from '../../core/output/drain/library.ts';
import { nodeExecutable } from '../../core/output/driver-host/host-process.ts';
import { HostedStream } from '../../core/output/driver-host/hosted-stream.ts';
import { createWireEncoder } from '../../core/output/wire-encoder.ts';
import { packageRoot } from '../../core/paths.ts';
import { clickDb, dsdTone } from '../support/click.ts';
import { mapFreestanding, needsMacRig } from '../support/mac/index.ts';
import { randomBytes } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { dsdOf } from '../support/test-dac.ts';

const needsCc = { skip: process.platform === 'win32' && 'it needs cc' };
const needsClang = process.env.ONEBIT_HEAVY === '1' ? needsMacRig : { skip: 'set ONEBIT_HEAVY=1' };
const CALLBACK = koffi.proto('int', ['void *', 'void *', 'unsigned long', 'void *', 'unsigned long', 'void *']);
const wordsOf = (bytes) => new Int32Array(new Uint8Array(bytes).buffer);

/** Beside the drain in JavaScript, it must give the frames in order, and marked silence for any lack. */
function checkDrain(address) {
  const drain = (...values) => koffi.call(address, CALLBACK, ...values);
  const steps = fc.array(fc.tuple(fc.nat(40), fc.integer({ min: 1, max: 40 })), { maxLength: 20 });
  const kinds = fc.constantFrom(
    ['pcm', 0, 2],
    ['pcm', 0, 3],
    ['pcm', 0, 4],
    ['dop', 5, 3],
    ['dop', 5, 4],
    ['dop-pair', 6, 4],
  );
  const property = fc.property(
    kinds,
    fc.integer({ min: 1, max: 6 }),
    steps,
    ([mode, marker, width], channels, steps) => {
      const [native, byHand] = [0, 1].map(() => new LastRing({ mode, channels, rate: 176400, bits: 24 } as never));
      for (const ring of [native, byHand]) ring.allocate(53);
      native.setSampleBytes(width);
      const waiting = [];
      let frame = 0;
      for (const [offered, asked] of steps) {
        const words = wordsOf(randomBytes(4 * channels * Math.min(offered, 53 - native.waiting), frame + 1));
        for (const ring of [native, byHand]) ring.write(words);
        waiting.push(...words);
        const expected = Int32Array.from({ length: asked * channels }, (_, at) => {
          const word = waiting.shift() ?? (marker ? 0x696900 : 0);
          const isOdd = (frame + Math.floor(at / channels)) % 2;
          return marker ? ((isOdd ? marker ^ 0xff : marker) << 24) | (word & 0xffff00) : word;
        });
        frame += asked;
        const output = Buffer.alloc(expected.length * width);
        drain(null, output, asked, null, 0, native.header);
        assert.deepEqual(byHand.take(asked), expected);
        assert.deepEqual([...output], [...new Uint8Array(expected.buffer).filter((_, at) => at % 4 >= 4 - width)]);
        assert.deepEqual([native.gaps, native.heard(10)], [byHand.gaps, byHand.heard(10)]);
      }
    },
  );
  fc.assert(property, { seed: 11, numRuns: 200 });
}

test('drain.c gives the frames in order, and marked silence for any lack', needsCc, () => {
  const library = join(scratchFolder(), 'drain.so');
  execFileSync('cc', ['-O2', '-shared', '-fPIC', '-o', library, join(packageRoot, 'core/output/drain/drain.c')]);
  checkDrain(loadDrain(library));
});

test('so does the x86-64 half of the library that is built for macOS', needsClang, async () => {
  assert.ok((await buildDrain()).mac, 'clang, lld and llvm-lipo are installed');
  checkDrain(mapFreestanding(DRAIN_FILES.mac));
});

/** Plays `words` with a stall half way, in steps of 10 ms. */
async function playWithStall(wire, words, fades) {
  const periodFrames = wire.rate / 100;
  let ring;
  const outlet = { periodFrames, latencyFrames: 2 * periodFrames, evidence: {}, serve() {} };
  const driver = { open: async (_, given) => ((ring = given), outlet) };
  const stream = await HostedStream.open(driver as never, { wire, bufferSeconds: 0.3, fades } as never);
  const half = 2 * Math.floor(words.length / 4) + 2;
  const [blocks, progress] = [[], []];
  for (const part of [words.subarray(0, half), words.subarray(half)]) {
    stream.write(part);
    for (let step = 0; step < 40; step++) {
      progress.push(await stream.tick());
      blocks.push(Buffer.from(ring.take(periodFrames).buffer));
    }
  }
  assert.ok(progress.every(({ played }, at) => played >= (progress[at - 1]?.played ?? 0)));
  assert.deepEqual([progress[39], progress.at(-1).played], [{ played: half / 2, underruns: 1 }, words.length / 2]);
  return { bytes: Buffer.concat(blocks), half };
}

test('a stall of DoP is faded on both sides, with every byte of the music kept', async () => {
  const format = { kind: 'dsd', rate: 2822400, channels: 2 } as const;
  const wire = { mode: 'dop', rate: 176400, channels: 2, bits: 24 } as const;
  const music = Buffer.from(dsdTone(141120, { phase: 1 }));
  const words = wordsOf(createWireEncoder(wire, 's32').encode(music));
  const clickWith = async (fades) => {
    const { bytes, half } = await playWithStall(wire, words, fades);
    const { dsd, faults } = dsdOf({ bytes, format: 'S32_LE', channels: 2 });
    assert.ok(faults === 0 && dsd.indexOf(music.subarray(0, 2 * half)) === 0 && dsd.includes(music.subarray(2 * half)));
    return clickDb(dsd.subarray(0.05 * 705600, 0.55 * 705600), format);
  };
  const [faded, cut] = [await clickWith(true), await clickWith(false)];
  assert.ok(faded < -90 && cut > -40, `${faded} and ${cut} dB`);
});

test('a stall of PCM is faded on both sides', async () => {
  const wire = { mode: 'pcm', rate: 48000, channels: 2, bits: 24 };
  const words = Int32Array.from(
    { length: 2 * 19200 },
    (_, at) => Math.round(4e6 * Math.cos(((at >> 1) * Math.PI) / 240)) << 8,
  );
  const largestStep = async (fades) => {
    const left = wordsOf((await playWithStall(wire, words, fades)).bytes).filter(
      (_, at) => at % 2 === 0 && at < 2 * 26000,
    );
    return left.reduce((most, sample, at) => Math.max(most, Math.abs(sample - (left[at - 1] ?? sample)) / 256), 0);
  };
  // The tone's own steps reach 52,360.
  assert.ok((await largestStep(true)) < 60_000 && (await largestStep(false)) > 3_000_000);
});

test("in a Mac app the driver host is run by Electron's helper, which has no icon in the Dock", () => {
  const contents = join(scratchFolder(), 'Onebit.app', 'Contents');
  const own = join(contents, 'MacOS', 'Onebit');
  const helper = join(contents, 'Frameworks', 'Onebit Helper.app', 'Contents', 'MacOS', 'Onebit Helper');
  assert.equal(nodeExecutable(own), own);
  mkdirSync(dirname(helper), { recursive: true });
  writeFileSync(helper, '');
  assert.equal(nodeExecutable(own), helper);
});
