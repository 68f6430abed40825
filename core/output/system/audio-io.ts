import { createRequire } from 'node:module';
import { addonFile } from '../native/naudiodon-files.ts';
import { loadPortAudio } from '../portaudio/library.ts';
import type { SystemRequest } from './index.ts';

export interface AudioIo {
  start(): void;
  /** Resolves once the chunk is in the addon's queue, with the status flags seen since the last one. */
  write(chunk: Buffer): Promise<string | undefined>;
  /** Plays out the addon's queue first, and so never ends if the device has stopped. */
  quit(how: 'ABORT'): Promise<void>;
}

interface Addon {
  getDevices(): { id: number; name: string; maxOutputChannels: number }[];
  create(options: { outOptions: Record<string, number> }): AudioIo;
}

/** Undefined if the default output cannot be opened just now. */
export function openAudioIo(request: SystemRequest, chunkFrames: number, queueChunks: number): AudioIo | undefined {
  // The addon looks for PortAudio where it was compiled, unless a library of that name is loaded already.
  const portAudio = loadPortAudio();
  // Not naudiodon's index.js, which loads a crash handler that is tied to one version of Node.
  const addon = createRequire(import.meta.url)(addonFile()!) as Addon;
  // Where ALSA's default is busy or gone, PortAudio would take the first card instead.
  // It stays initialised from here on, so that the index keeps its meaning.
  portAudio.initialize();
  const found = addon.getDevices().find((device) => device.name === 'default' && device.maxOutputChannels > 0);
  if (!found) {
    portAudio.terminate();
    return undefined;
  }
  return addon.create({
    outOptions: {
      deviceId: found.id,
      sampleRate: request.rate,
      channelCount: request.channels,
      sampleFormat: request.bits,
      framesPerBuffer: chunkFrames,
      maxQueue: queueChunks,
    },
  });
}
