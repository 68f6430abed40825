import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { packageRoot } from '../core/paths.ts';

/** Runs this Node in the project's folder, with the project's tools on the path, and tells whether it succeeded. */
export function runNode(args: string[], timeoutMinutes?: number): boolean {
  const PATH = [join(packageRoot, 'node_modules', '.bin'), process.env.PATH].join(delimiter);
  // Windows spells it Path, and of two spellings a child would get either.
  const inherited = Object.entries(process.env).filter(([name]) => name.toUpperCase() !== 'PATH');
  const { status, error } = spawnSync(process.execPath, args, {
    cwd: packageRoot,
    env: { ...Object.fromEntries(inherited), PATH },
    stdio: 'inherit',
    timeout: timeoutMinutes && timeoutMinutes * 60_000,
  });
  if (error) console.error(error.message);
  return status === 0;
}
