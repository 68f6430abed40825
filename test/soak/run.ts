/**
 * `npm run soak [MINUTES]`: the built server plays a shuffled collection of every kind of file to the test DAC, with
 * its usual 200 ms buffer and its fades, while a busy loop runs for each core. At random it is paused, sought, skipped,
 * made to rescan, and unplugged. Each recording is audited against the files and then deleted.
 */
import { spawn } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runNode } from '../../build/run-node.ts';
import { installSystemPackages } from '../../build/system-packages.ts';
import { report } from '../bench/report.ts';
import { BUILT_ENTRY } from '../support/cli.ts';
import { collection } from '../support/collection.ts';
import { generateLibrary } from '../support/generated-library.ts';
import { median, residentMb } from '../support/process-figures.ts';
import { seededRandom } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { createTestDac, dsdOf, pcmOf } from '../support/test-dac.ts';
import { until } from '../support/until.ts';
import { Audit } from './audit.ts';

const DEVICE = 'dac_384k';
const TRACK_SECONDS = 12;
/** The rates at which this device gets converted audio: DSD256, which is past its reach, and the MP3. */
const CONVERTED_RATES = [352800, 48000];

const minutes = Number(process.argv[2] ?? 60);
const missing = installSystemPackages(['test']);
if (missing) throw new Error(missing);
if (!(minutes > 0) || !runNode(['build/build.ts'])) process.exit(1);

const random = seededRandom(8);
const files = collection(TRACK_SECONDS);
const audit = new Audit(files.flatMap(({ tracks }) => tracks ?? []));
const dac = createTestDac();
const libraryFolder = scratchFolder();
generateLibrary(libraryFolder, 2000);

const app = await serveApp({ env: dac.env, entry: BUILT_ENTRY });
const { player, outputs, library } = app.api;
const busyLoop = `for (const end = Date.now() + ${minutes * 60000}; Date.now() < end; );`;
// Each in a session of its own, as other programs are.
const burners = Array.from({ length: availableParallelism() }, () =>
  spawn(process.execPath, ['-e', busyLoop], { detached: true }),
);
process.on('exit', () => burners.forEach((burner) => burner.kill()));

function allowPlace({ entry }, seconds) {
  const { path, track = 1 } = entry.info.ref;
  const { tracks, perSecond } = files.find((file) => file.path === path);
  if (tracks) audit.allow(tracks[track - 1], 2 * Math.round((seconds * perSecond) / 2));
}

const ACTIONS = {
  async pauses() {
    await player.pause();
    await sleep(100 + 2000 * random());
    await player.resume();
  },
  async seeks() {
    const seconds = 5 * random();
    await player.seek({ seconds });
    allowPlace(await player.status(), seconds);
  },
  skips: () => player.next(),
  async rescans() {
    const tracks = readdirSync(libraryFolder, { recursive: true }).filter((name) => name.endsWith('.dsf'));
    writeFileSync(join(libraryFolder, tracks[Math.floor(random() * tracks.length)]), 'retagged', { flag: 'a' });
    await library.scan({});
  },
  async unplugs() {
    dac.unplug(DEVICE);
    await until(async () => (await player.status()).problem);
    await sleep(3000 * random());
    dac.plugIn(DEVICE);
    const status = await player.status();
    allowPlace(status, status.seconds);
    await until(() =>
      player.resume().then(
        () => true,
        () => false,
      ),
    );
  },
};
const DRAW = ['pauses', 'pauses', 'pauses', 'seeks', 'seeks', 'seeks', 'seeks', 'skips', 'skips', 'rescans', 'unplugs'];

const totals = { takes: 0, seconds: 0, markerFaults: 0, underruns: 0 };
function auditNewTakes() {
  for (const take of dac.takes(DEVICE).slice(totals.takes)) {
    const { bytes, rate, file } = take;
    totals.takes++;
    totals.seconds += take.frames / rate;
    if (take.end === 'underrun') totals.underruns++;
    if (bytes.length > 0 && bytes[3] !== 0) {
      const { dsd, faults } = dsdOf({ ...take, bytes });
      totals.markerFaults += faults;
      audit.check(dsd, 4 * rate, file);
    } else if (!CONVERTED_RATES.includes(rate)) audit.check(pcmOf({ ...take, bytes }), 2 * rate, file);
    rmSync(take.path);
  }
}

await outputs.updateProfile({ id: DEVICE, changes: { confirmed: { native: 0, dop: 128, 'dop-pair': 0 } } });
await outputs.select({ id: DEVICE });
await library.addFolder({ path: libraryFolder });
await player.setOrder({ shuffle: true, repeat: 'all' });
await player.playPaths({ paths: [...files, ...files, ...files].map(({ path }) => path) });

const done = Object.fromEntries(DRAW.map((name) => [name, 0]));
const memory = [];
for (const end = Date.now() + minutes * 60000; Date.now() < end;) {
  await sleep(1500 + 9000 * random());
  const name = DRAW[Math.floor(random() * DRAW.length)];
  await ACTIONS[name]();
  done[name]++;
  memory.push(residentMb(app.child.pid));
  auditNewTakes();
}
await player.stop();
await app.stop();
auditNewTakes();

const quarters = [0, 1, 2, 3].map((quarter) =>
  median(memory.slice((quarter * memory.length) / 4, ((quarter + 1) * memory.length) / 4)),
);
const none = (measure, count) => ({ measure, ours: count, target: '0', met: count === 0 });
const cuts = done.pauses + done.seeks + done.skips + done.unplugs + 1;
for (const fault of audit.faults) console.error(fault);
report(`Soak, ${minutes} minutes`, [
  {
    measure: 'Actions',
    ours: Object.entries(done)
      .map(([name, count]) => `${count} ${name}`)
      .join(', '),
  },
  { measure: 'Recorded', ours: `${(totals.seconds / 60).toFixed(1)} minutes in ${totals.takes} streams` },
  {
    measure: 'Bytes found equal to the files',
    ours: `${(audit.exactBytes / 1e9).toFixed(2)} GB`,
    met: audit.exactBytes > 0,
  },
  none('Marker faults', totals.markerFaults),
  none('Underruns', totals.underruns),
  none('Gaps from starvation', audit.gaps),
  none('Streams with a wrong, lost or repeated byte', audit.faults.length),
  { measure: 'Fades', ours: audit.fades, target: 'at most two for each cut', met: audit.fades <= 2 * cuts },
  {
    measure: 'Memory, median of each quarter',
    ours: `${quarters.map(Math.round).join(', ')} MB`,
    target: 'the last within 3% of the first',
    met: Math.abs(quarters[3] / quarters[0] - 1) <= 0.03,
  },
  {
    measure: 'Memory, median and highest',
    ours: `${Math.round(median(memory))} MB, and ${Math.round(Math.max(...memory))} MB`,
    target: 'a median under 180 MB',
    met: median(memory) < 180,
  },
]);
