/** What a program can rely on. `node test/promises/surface.ts [CHECKOUT]` adds that of a built checkout to the list. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isProcedure } from '@orpc/server';
import { Command } from 'commander';
import { packageRoot } from '../../core/paths.ts';
import { runOnebit } from '../support/cli.ts';
import { writeTrack } from '../support/generated-library.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { until } from '../support/until.ts';

export const RELEASED_LIST = join(import.meta.dirname, 'released-surface.txt');

function commandsOf(command, above = []) {
  const name = [...above, command.name()].join(' ');
  const flags = command.options.flatMap(({ long, short, argChoices = [] }) => [
    long,
    short,
    ...argChoices.map((choice) => `${long} ${choice}`),
  ]);
  const own = ['', ...flags.filter(Boolean).map((flag) => ` ${flag}`)].map((flag) => `command ${name}${flag}`);
  return [...own, ...command.commands.flatMap((each) => commandsOf(each, [name]))];
}

export function routesOf(router, above = []) {
  if (isProcedure(router)) return [above.join('.')];
  return Object.entries(router).flatMap(([name, part]) => routesOf(part, [...above, name]));
}

/** Each field with its type. Keys that are data, such as rates, count as one. */
function fieldsOf(value, path) {
  if (Array.isArray(value)) return value.length > 0 ? value.flatMap((item) => fieldsOf(item, `${path}[]`)) : [path];
  if (value === null || value === undefined) return [path];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  const inner = Object.entries(value).filter(([, item]) => item !== undefined);
  return [path, ...inner.flatMap(([key, item]) => fieldsOf(item, `${path}.${/^\d+$/.test(key) ? 'N' : key}`))];
}

async function answersOf(root) {
  const [home, music] = [scratchFolder(), scratchFolder()];
  const entry = join(root, 'bin/onebit.js');
  const tags = {
    artist: 'Trio',
    album: 'Suites',
    albumArtist: 'Trio',
    composer: 'Bach',
    genre: 'Baroque',
    date: 1959,
    disc: 1,
  };
  const [file] = [1, 2].map((track) =>
    writeTrack(join(music, 'Suites', `${track}.dsf`), {
      ...tags,
      track,
      title: `Suite No. 1: ${'I'.repeat(track)}. Dance`,
    }),
  );
  writeFileSync(join(music, 'bad.dsf'), 'not music');
  const answers = {};
  const print = async (name, ...args) => {
    const { stdout } = await runOnebit([...name.split(' '), ...args, '--json'], { ONEBIT_HOME: home }, { entry });
    answers[`json ${name}`] = JSON.parse(stdout);
  };
  await print('scan', music);
  await runOnebit(['setup', 'Virtual DAC', '--volume', 'software'], { ONEBIT_HOME: home }, { entry });
  const { api, stop } = await serveApp({ home, entry });
  const ask = async (route, input) =>
    (answers[`answer ${route}`] = await route.split('.').reduce((part, name) => part[name], api)(input));
  const selection = { kind: 'query', query: {} };
  try {
    await until(async () => !(await ask('library.status')).scan);
    await ask('player.play', { selection });
    await until(async () => (await ask('library.history', {})).total === 2);
    await ask('player.playPaths', { paths: [writeDsf(markedDsd(30 * 352800)), file] });
    await until(async () => (await ask('player.status')).seconds > 0);
    await ask('player.pause');
    const [{ id, albumId }] = (await ask('library.tracks', {})).items;
    const playlist = await ask('playlists.create', { name: 'Evening', selection });
    const plain = 'app.about library.facets library.musicFolders playlists.list outputs.list remote.status';
    for (const route of plain.split(' ')) await ask(route);
    for (const list of 'albums artists composers genres folder problems'.split(' ')) await ask(`library.${list}`, {});
    await ask('library.search', { words: 'suite' });
    await ask('library.album', { id: albumId });
    await ask('library.tracksById', { ids: [id] });
    await ask('library.artist', { name: 'Trio' });
    await ask('library.composer', { name: 'Bach' });
    await ask('library.work', { composer: 'Bach', title: 'Suite No. 1' });
    await ask('playlists.get', { id: playlist.id });
    await ask('playlists.entries', { id: playlist.id });
    await ask('queue.page', { offset: 0, limit: 9 });
    await ask('analysis.track', { trackId: id });
    await ask('equaliser.response', { bands: [], frequencies: [1000] });
    await ask('tags.read', { selection });
    const { editId } = await ask('tags.edit', { selection, tags: { comment: 'Remastered' } });
    await ask('tags.edits');
    await ask('tags.undo', { editId });
    await ask('library.backup', { path: join(home, 'backup.json') });
    await ask('library.restore', { path: join(home, 'backup.json') });
    await print('ctl status');
    await Promise.all([print('info', file), print('devices'), print('search', 'suite'), print('playlist list')]);
    await print('convert', file, join(home, 'out.wav'));
  } finally {
    await stop();
  }
  await print('verify');
  // Which devices there are differs from one computer to the next.
  for (const name of ['json devices', 'answer outputs.list'])
    answers[name] = answers[name].filter(({ id }) => id === 'virtual');
  return answers;
}

export async function surfaceOf(root) {
  const load = (path) => import(pathToFileURL(join(root, path)).href);
  const program = new Command('onebit');
  for (const register of (await load('core/cli/commands.ts')).COMMANDS) register(program);
  const routes = routesOf((await load('core/api/router.ts')).router).map((route) => `route ${route}`);
  const fields = Object.entries(await answersOf(root)).flatMap(([name, value]) => fieldsOf(value, `${name} `));
  return new Set([...commandsOf(program), ...routes, ...fields.map((line) => line.trim())]);
}

export function releasedSurface() {
  return existsSync(RELEASED_LIST) ? readFileSync(RELEASED_LIST, 'utf8').trim().split('\n') : [];
}

if (import.meta.main) {
  const lines = new Set([...releasedSurface(), ...(await surfaceOf(resolve(process.argv[2] ?? packageRoot)))]);
  const withType = new Set([...lines].flatMap((line) => (line.includes(': ') ? [line.split(': ')[0]] : [])));
  writeFileSync(
    RELEASED_LIST,
    `${[...lines]
      .filter((line) => !withType.has(line))
      .sort((a, b) => (a < b ? -1 : 1))
      .join('\n')}\n`,
  );
}
