import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { unpacked } from '../../paths.ts';

const PORTAUDIO_FILES: Record<string, string> = {
  'linux-x64': 'libportaudio.so.2',
  'darwin-x64': 'libportaudio.dylib',
  'darwin-arm64': 'libportaudio.dylib',
  'win32-x64': 'portaudio_x64.dll',
};

function naudiodonFile(...parts: string[]): string {
  return unpacked(join(dirname(createRequire(import.meta.url).resolve('naudiodon/package.json')), ...parts));
}

/** Undefined on a processor for which naudiodon brings no PortAudio 19.7. */
export function portAudioFile(): string | undefined {
  const file = PORTAUDIO_FILES[`${process.platform}-${process.arch}`];
  return file && naudiodonFile('portaudio', 'bin', file);
}

export function addonFile(): string {
  return naudiodonFile('build', 'Release', 'naudiodon.node');
}
