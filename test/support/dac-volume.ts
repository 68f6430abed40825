import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Gives a test DAC a volume control, at 0 dB. Its state is "LEFT RIGHT ON". It does not scale what is recorded. */
export function addVolume(dac, device) {
  const [library, file] = [join(dac.folder, 'volume.so'), join(dac.folder, device, 'volume')];
  const define = (line) => appendFileSync(dac.env.ALSA_CONFIG_PATH, `${line}\n`);
  if (!existsSync(library)) {
    const source = join(import.meta.dirname, 'testdac/volume.c');
    execFileSync('cc', ['-shared', '-fPIC', '-DPIC', '-o', library, source, '-lasound']);
    define(`ctl_type.testvolume { lib "${library}" }`);
  }
  define(`ctl.${device} { type testvolume file "${file}" }`);
  const volume = {
    get: () => readFileSync(file, 'utf8'),
    set(state) {
      writeFileSync(`${file}.test`, state);
      renameSync(`${file}.test`, file);
    },
  };
  volume.set('0 0 1');
  return volume;
}
