/**
 * Onebit's MPD server beside MPD, over one folder of 100,000 generated DSF files. Each command is timed at one client,
 * from sending it to the last byte of its reply, in turns; a figure is the median of seven. Both hold their songs in memory.
 * MPD is reached by a Unix socket and Onebit by TCP. Onebit reads its songs into memory for the first command, which is
 * timed apart. Then DSD256 plays to the test DAC as DoP, at the default buffer, while 50 clients idle and are woken
 * every second, each to ask for the status and the song. It needs 1.3 GB of scratch space.
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { dsfFile } from '../support/dsd-files.ts';
import { generateLibrary, writeTrack } from '../support/generated-library.ts';
import { connectMpd } from '../support/mpd-client.ts';
import { serveMpd, startRealMpd } from '../support/mpd-rig.ts';
import { median, residentMb } from '../support/process-figures.ts';
import { randomBytes } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { createTestDac, dsdOf } from '../support/test-dac.ts';
import { scanEnded } from './library-rig.ts';
import { report } from './report.ts';

const TRACKS = 100_000;
const RUNS = 7;
const LIMIT = 1.5;
const IDLERS = 50;
const PLAY_SECONDS = 15;
const COMMANDS = [
  'search any "silver harbour"',
  'search title night',
  'search artist trio',
  'list album',
  'list album group albumartist',
  'listallinfo',
];

async function timed(client, command) {
  const start = performance.now();
  const reply = await client.askBytes(command);
  const ms = performance.now() - start;
  return { ms, rows: reply.toString().match(command.startsWith('list ') ? /^Album: /gm : /^file: /gm).length };
}

async function commandRow(clients, command) {
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push([await timed(clients[0], command), await timed(clients[1], command)]);
  const [{ rows }, { rows: peerRows }] = runs[0];
  if (rows !== peerRows) throw new Error(`${command}: ${rows} rows, but MPD gave ${peerRows}`);
  const [ours, peer] = [0, 1].map((who) => median(runs.map((run) => run[who].ms)));
  const measure = `\`${command}\`, ${rows} rows`;
  return {
    measure,
    ours: `${ours.toFixed(0)} ms`,
    peer: `MPD ${peer.toFixed(0)} ms`,
    target: `${LIMIT} times MPD's`,
    met: ours <= LIMIT * peer,
  };
}

async function idleRow({ api, port, stop }, dac) {
  const dsd = Buffer.from(randomBytes(2 * 4 * 352_800 * PLAY_SECONDS));
  const path = join(scratchFolder(), 'dsd256.dsf');
  writeFileSync(path, dsfFile(dsd, { rate: 11_289_600 }));
  await api.outputs.updateProfile({ id: 'dac_1536k', changes: { confirmed: { native: 0, dop: 256, 'dop-pair': 0 } } });
  await api.outputs.select({ id: 'dac_1536k' });
  let wakings = 0;
  async function idle() {
    const client = await connectMpd(port);
    for (; (await client.ask('idle')).startsWith('changed'); wakings++)
      await client.ask('command_list_begin\nstatus\ncurrentsong\ncommand_list_end');
  }
  const idlers = Array.from({ length: IDLERS }, idle);
  await api.player.playPaths({ paths: [path] });
  for (let second = 0; (await api.player.status()).state === 'playing'; second++) {
    await api.library.rate({ selection: { kind: 'tracks', ids: [1] }, rating: 1 + (second % 5) });
    await sleep(1000);
  }
  const { underruns } = await api.player.status();
  await Promise.all([stop(), ...idlers]);
  const { dsd: heard, faults } = dsdOf(dac.takes('dac_1536k').at(-1));
  const isExact = faults === 0 && Buffer.from(heard).includes(dsd);
  const ours = `${isExact ? 'exact' : 'NOT exact'}, ${underruns} underruns, ${wakings} wakings`;
  return { measure: `DSD256 with ${IDLERS} idle clients`, ours, target: 'exact', met: isExact && underruns === 0 };
}

const music = scratchFolder();
generateLibrary(music, TRACKS);
const dac = createTestDac();
const [onebit, mpd] = await Promise.all([serveMpd(music, { env: dac.env }), startRealMpd(music)]);
const clients = await Promise.all([onebit.port, mpd.socket].map(connectMpd));
const before = residentMb(onebit.child.pid);
const first = await timed(clients[0], 'list album');
const rows = [
  { measure: 'The first command', ours: `${first.ms.toFixed(0)} ms` },
  { measure: 'Memory that it adds', ours: `${(residentMb(onebit.child.pid) - before).toFixed(0)} MB` },
];
for (const command of COMMANDS) rows.push(await commandRow(clients, command));
writeTrack(join(music, 'New', '01.dsf'), { title: 'New', album: 'New' });
await onebit.api.library.scan();
await scanEnded(onebit);
const changed = await timed(clients[0], 'list album');
rows.push({ measure: 'The first command after an album is added', ours: `${changed.ms.toFixed(0)} ms` });
for (const client of clients) client.close();
await mpd.stop();
report('The MPD server, with 100,000 tracks', [...rows, await idleRow(onebit, dac)]);
