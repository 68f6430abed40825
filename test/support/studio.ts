import assert from 'node:assert/strict';
import { runOnebit } from './cli.ts';
import { scratchFolder } from './scratch.ts';
import { createTestDac, dsdOf } from './test-dac.ts';

/** Deep enough that a busy machine does not starve the test DAC. */
export const DEEP_BUFFER_MS = 1000;

/** A private set of test devices and an empty data folder, for tests of the command line. */
export function createStudio() {
  const dac = createTestDac();
  const env = { ...dac.env, ONEBIT_HOME: scratchFolder(), ONEBIT_BUFFER_MS: String(DEEP_BUFFER_MS) };
  return {
    dac,
    env,
    /** Runs a command that must succeed. */
    async onebit(...args) {
      const result = await runOnebit(args, env);
      assert.equal(result.code, 0, result.stderr);
      return result;
    },
  };
}

/** The DSD of a take that ended in good order, with whole markers and with silence before and after the music. */
export function soundDsd(take, options) {
  const { dsd, faults } = dsdOf(take, options);
  assert.deepEqual({ end: take.end, faults }, { end: 'stop', faults: 0 });
  assert.ok([dsd.subarray(0, 4096), dsd.subarray(-4096)].every((edge) => edge.every((byte) => byte === 0x69)));
  return dsd;
}

export function onlyTake(dac, device) {
  const takes = dac.takes(device);
  assert.equal(takes.length, 1, `takes: ${takes.map(({ end }) => end).join()}`);
  return takes[0];
}
