import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../core/paths.ts';

export const ELECTRON_PACKAGE: string = join(packageRoot, 'node_modules', 'electron');

/** Electron's binary, if it has been downloaded. Importing the `electron` package would start a download. */
export function electronBinary(): string | undefined {
  const pointer = join(ELECTRON_PACKAGE, 'path.txt');
  const binary = existsSync(pointer) && join(ELECTRON_PACKAGE, 'dist', readFileSync(pointer, 'utf8'));
  return binary && existsSync(binary) ? binary : undefined;
}

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}
