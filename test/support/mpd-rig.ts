import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BUILT_ENTRY } from './cli.ts';
import { dsfFile, id3Tag } from './dsd-files.ts';
import { scratchFolder } from './scratch.ts';
import { serveApp } from './served-app.ts';
import { until } from './until.ts';

export const needsMpd = { skip: process.platform !== 'linux' && "it needs Debian's mpd and mpc" };

/** A little longer than `seconds`, since MPD counts only the whole blocks of a DSF. */
export function writeSong(path, frames, seconds = 1) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    dsfFile(Buffer.alloc(2 * 4096 * Math.ceil((352_800 * seconds) / 4096), 0x69), { tag: id3Tag(frames) }),
  );
}

/** Two albums of DSF and one of FLAC, with a shared artist, missing tags, several values and awkward characters. */
export function writeAlbums(music) {
  const blue = { TALB: 'Blue Hours', TPE1: 'Éloise Trio', TCON: 'Jazz', TDRC: '1961' };
  ['Dawn', 'It\'s "Noon"', 'Back\\slash'].forEach((TIT2, i) =>
    writeSong(join(music, 'Éloise Trio/Blue Hours', `${9 - i} take.dsf`), { ...blue, TIT2, TRCK: String(i + 1) }, 20),
  );
  const mixed = { TALB: 'Mixed', TPE2: 'Various', TCOM: 'Bach' };
  writeSong(join(music, 'mixed/CD2/a.dsf'), { ...mixed, TIT2: '月光', TPE1: 'Éloise Trio', TRCK: '10', TPOS: '2' });
  writeSong(join(music, 'mixed/CD1/b.dsf'), { ...mixed, TIT2: 'dawn again', TPE1: 'Zed', TRCK: '2', TPOS: '1' }, 2);
  const flac = join(music, 'loose.flac');
  const tags = [
    'TITLE=Duet',
    'ARTIST=Ann',
    'ARTIST=Zed',
    'ALBUM=Pairs',
    'GENRE=Folk',
    'PERFORMER=Ann (voice)',
    'DATE=2001-02-03',
  ];
  const raw = '--force-raw-format --endian=little --sign=signed --channels=2 --bps=24 --sample-rate=96000'.split(' ');
  execFileSync('flac', ['-s', ...raw, ...tags.map((tag) => `--tag=${tag}`), '-o', flac, '-'], {
    input: Buffer.alloc(6 * 144_000),
  });
}

/** `onebit serve --mpd`, with `music` scanned and the Virtual DAC chosen. */
export async function serveMpd(music, options = {}) {
  const served = await serveApp({ entry: BUILT_ENTRY, args: ['--port', '0', '--mpd', '0'], ...options });
  const { api } = served;
  const { id } = (await api.outputs.list()).find(({ name }) => name === 'Virtual DAC');
  await api.outputs.select({ id });
  await api.library.addFolder({ path: music });
  await until(
    async () => {
      const { scan, counts } = await api.library.status();
      return !scan && counts.tracks > 0;
    },
    { seconds: 600 },
  );
  return { ...served, outputId: id, port: Number((await api.mpd.status()).addresses[0].split(':')[1]) };
}

/** Debian's MPD on a socket of its own, once it has scanned `music`. It plays to nowhere. */
export async function startRealMpd(music) {
  const folder = scratchFolder();
  const [socket, database, settings] = ['socket', 'db', 'mpd.conf'].map((name) => join(folder, name));
  writeFileSync(
    settings,
    `music_directory "${music}"
    db_file "${database}"
    playlist_directory "${folder}"
    sticker_file "${folder}/stickers"
    bind_to_address "${socket}"
    zeroconf_enabled "no"
    max_output_buffer_size "131072"
    audio_output {
      name "nowhere"
      type "null"
      mixer_type "null"
    }\n`,
  );
  const child = spawn('mpd', ['--no-daemon', settings], { stdio: 'ignore' });
  process.once('exit', () => child.kill());
  await until(() => existsSync(database), { seconds: 600 });
  return { socket, stop: () => (child.kill(), once(child, 'close')) };
}
