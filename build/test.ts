/** `npm test` runs every check. `npm test -- FILE...` runs only those tests. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../core/paths.ts';
import { runNode } from './run-node.ts';
import { installSystemPackages } from './system-packages.ts';

/** Many tests play in real time, and so mostly wait. The heavy rigs do not. */
const CONCURRENCY = Math.min(6, Math.max(process.env.ONEBIT_HEAVY ? 3 : 4, availableParallelism()));
/** These limits only end a hang. */
const TEST_MINUTES = 25;
const SUITE_MINUTES = 75;

const CHECKS: Record<string, string[]> = {
  format: ['node_modules/oxfmt/bin/oxfmt', '--check'],
  lint: ['node_modules/oxlint/bin/oxlint', '--type-aware', '--deny-warnings'],
  types: ['node_modules/typescript/bin/tsc'],
};

const missing = installSystemPackages(['test']);
if (missing) console.error(missing);
// The second install compiles the one addon, if the compiler has only just arrived.
if (missing || !runNode(['build/install.js']) || !runNode(['build/build.ts'])) process.exit(1);

// A test's player must not show on the developer's desktop. The tests of MPRIS start a bus of their own.
process.env.DBUS_SESSION_BUS_ADDRESS = 'disabled:';

// Every process and thread that a test starts would otherwise strip the types from the same sources again.
process.env.NODE_COMPILE_CACHE ??= join(packageRoot, 'node_modules', '.cache', 'compiled');

const files = process.argv.slice(2);
const tests = [
  '--test',
  '--test-reporter=spec',
  `--test-concurrency=${CONCURRENCY}`,
  `--test-timeout=${TEST_MINUTES * 60_000}`,
  ...(files.length > 0 ? files : ['test/**/*.test.ts']),
];
const steps = Object.entries(files.length > 0 ? { tests } : { ...CHECKS, tests });
const failed = steps.flatMap(([name, args]) => (runNode(args, SUITE_MINUTES) ? [] : [name]));
console.log(failed.length > 0 ? `\nFailed: ${failed.join(', ')}` : '\nAll checks passed.');
process.exitCode = failed.length > 0 ? 1 : 0;
