/** `npm run bench [NAME...]` runs each test/bench/NAME.bench.ts in turn, and prints Markdown. */
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, release, totalmem, type } from 'node:os';
import { runNode } from '../../build/run-node.ts';
import { installSystemPackages } from '../../build/system-packages.ts';

const SUFFIX = '.bench.ts';
const LIMIT_MINUTES = 15;

const all = readdirSync(import.meta.dirname).flatMap((file) =>
  file.endsWith(SUFFIX) ? [file.replace(SUFFIX, '')] : [],
);
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = names.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${all.join(', ')}.`);
  process.exit(1);
}

const missing = installSystemPackages(['test', 'bench']);
if (missing) console.error(`Some benchmarks will not run. ${missing}`);
if (!runNode(['build/install.js']) || !runNode(['build/build.ts'])) process.exit(1);

console.log(
  `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB; ` +
    `${type()} ${release()} ${process.arch}; Node ${process.versions.node}; load ${loadavg()[0].toFixed(1)} at the start`,
);
const failed = names.filter((name) => !runNode([`test/bench/${name}${SUFFIX}`], LIMIT_MINUTES));
if (failed.length > 0) console.error(`\nFailed or missed a target: ${failed.join(', ')}`);
process.exitCode = failed.length > 0 ? 1 : 0;
