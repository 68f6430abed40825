export interface Target {
  os: 'darwin' | 'win32' | 'linux';
  cpu: 'arm64' | 'x64';
}

export const TARGETS: Record<string, Target> = {
  'mac-arm64': { os: 'darwin', cpu: 'arm64' },
  'mac-x64': { os: 'darwin', cpu: 'x64' },
  'win-x64': { os: 'win32', cpu: 'x64' },
  'linux-x64': { os: 'linux', cpu: 'x64' },
};

export function isThisMachine({ os, cpu }: Target): boolean {
  return os === process.platform && cpu === process.arch;
}
