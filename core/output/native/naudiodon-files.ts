import { createRequire } from 'node:module';
import { builtFile, unpacked } from '../../paths.ts';

const PORTAUDIO_FILES: Record<string, string> = {
  'linux-x64': 'libportaudio.so.2',
  'darwin-x64': 'libportaudio.dylib',
  'darwin-arm64': 'libportaudio.dylib',
  'win32-x64': 'portaudio_x64.dll',
};

/** Undefined on a processor for which naudiodon brings no PortAudio 19.7. */
export function portAudioFile(): string | undefined {
  const file = PORTAUDIO_FILES[`${process.platform}-${process.arch}`];
  return file && builtFile('portaudio', file);
}

/** Undefined where the addon was not compiled. npm then leaves out the whole package. */
export function addonFile(): string | undefined {
  try {
    return unpacked(createRequire(import.meta.url).resolve('naudiodon/build/Release/naudiodon.node'));
  } catch {
    return undefined;
  }
}
