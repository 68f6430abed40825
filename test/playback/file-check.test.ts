import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FileCheck } from '../../core/playback/engine/monitor/file-check.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { dsdFormat } from '../support/targets.ts';

test("the Virtual DAC's check counts each byte that differs from the file", async () => {
  const music = markedDsd(5000);
  const received = Buffer.concat([Buffer.alloc(200, 0x69), music.subarray(2000)]);
  received[201] ^= 1;
  received[7000] ^= 0x80;
  const check = new FileCheck();
  const expectation = { ref: { path: writeDsf(music) }, sourceFrame: 1000, streamFrame: 100, frames: 4000 };
  await check.compare({ format: dsdFormat(), samples: received.subarray(0, 3000) }, [expectation]);
  await check.compare({ format: dsdFormat(), samples: received.subarray(3000) }, []);
  await check.close();
  assert.deepEqual([check.equalBytes, check.wrongBytes], [7998, 2]);
});
