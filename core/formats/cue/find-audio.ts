import { basename, dirname, extname, join } from 'node:path';
import { AUDIO_EXTENSIONS, fileKind } from '../file-kinds.ts';
import { FileFinder, foldName } from '../file-finder.ts';

function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}

/** Audio is often compressed after its sheet was written, so that "a.wav" is now "a.flac" or "a.wav.flac". */
async function withAnyExtension(finder: FileFinder, path: string): Promise<string | undefined> {
  const folder = await finder.ignoringCase(dirname(path));
  if (!folder) return undefined;
  const names = await finder.list(folder);
  const written = foldName(basename(path));
  const stems = [withoutExtension(written), written];
  const candidates = stems.flatMap((stem) =>
    [...AUDIO_EXTENSIONS, 'iso.001'].map((extension) => `${stem}.${extension}`),
  );
  const found = [written, ...candidates]
    .map((name) => names.get(name))
    .find((name) => name && fileKind(name) === 'audio');
  return found && join(folder, found);
}

/** The file that each FILE line means. A sheet with only one may also mean the audio that shares the sheet's name. */
export async function findAudioFiles(sheetPath: string, names: string[]): Promise<(string | undefined)[]> {
  const finder = new FileFinder(dirname(sheetPath));
  const found: (string | undefined)[] = [];
  for (const name of names) {
    const beside = name.split(/[\\/]/).at(-1)!;
    const guesses = name ? [name, beside] : [];
    if (names.length === 1) guesses.push(withoutExtension(basename(sheetPath)));
    let path = name ? await finder.find(name) : undefined;
    for (const guess of guesses) path ??= await withAnyExtension(finder, finder.literal(guess));
    found.push(path);
  }
  return found;
}
