import type { Platform } from './native/platform.ts';

async function load(): Promise<Platform | undefined> {
  if (process.platform === 'linux') return (await import('./alsa/index.ts')).createLinuxPlatform();
  if (process.platform === 'win32') return (await import('./wasapi/index.ts')).createWindowsPlatform();
  if (process.platform === 'darwin') return (await import('./coreaudio/index.ts')).createMacPlatform();
  return undefined;
}

let loading: Promise<Platform | undefined> | undefined;

/** Undefined on a system with no sound library that Onebit knows. */
export function currentPlatform(): Promise<Platform | undefined> {
  return (loading ??= load());
}
