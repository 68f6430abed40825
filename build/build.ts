/** `node build/build.ts [--release] [PART...]`. With no part named, it builds them all. */
import { rmSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { messageOf } from '../core/errors.ts';
import { builtFile } from '../core/paths.ts';
import { buildAsioHost } from './asio-host.ts';
import { bundleCore, bundleRenderer, copyPortAudio } from './bundles.ts';
import { buildDrain } from './drain.ts';
import { buildIcons } from './icons.ts';
import { buildKernels } from './kernels.ts';

const PARTS: Record<string, () => Promise<unknown>> = {
  kernels: buildKernels,
  core: () => buildKernels().then(copyPortAudio).then(bundleCore),
  renderer: () => buildIcons().then(bundleRenderer),
  asio: buildAsioHost,
  drain: buildDrain,
};

/** Only a release starts from an empty dist/: any other build may run beside a program that is using it. */
export async function build({ parts = [] as string[], release = false } = {}): Promise<void> {
  const unknown = parts.find((part) => !Object.hasOwn(PARTS, part));
  if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  if (release) rmSync(builtFile(), { recursive: true, force: true });
  for (const part of parts.length > 0 ? parts : Object.keys(PARTS)) await PARTS[part]();
}

if (import.meta.main) {
  const { values, positionals } = parseArgs({ options: { release: { type: 'boolean' } }, allowPositionals: true });
  try {
    await build({ parts: positionals, release: values.release });
  } catch (error) {
    console.error(messageOf(error));
    process.exitCode = 1;
  }
}
