import { OnebitError } from '../errors.ts';
import { extensionOf } from './file-kinds.ts';
import { LIMITS } from './limits.ts';
import { FileFinder, readSheetText } from './sheet-file.ts';

const ADDRESS = /^[a-z][a-z0-9+.-]+:\/\//i;

function plsEntries(lines: string[]): string[] {
  return lines
    .map((line) => /^File(\d+)\s*=(.+)$/is.exec(line))
    .filter((match) => match !== null)
    .sort((a, b) => Number(a[1]) - Number(b[1]))
    .map((match) => match[2].trim());
}

function entriesOf(path: string, text: string): string[] {
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const numbered =
    extensionOf(path) === 'pls' || /^\[playlist\]$/i.test(lines[0] ?? '') ? plsEntries(lines) : undefined;
  return (numbered ?? lines.filter((line) => !line.startsWith('#'))).map((entry) => entry.replace(/^"(.+)"$/, '$1'));
}

function unescaped(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** Players leave `#`, `?` and spaces bare in file: addresses, so a URL parser would cut them short. */
function withoutScheme(entry: string): string {
  return entry.replace(/^file:(\/\/(localhost)?(?=\/|[a-z]:))?/i, '').replace(/^\/(?=[a-z]:[\\/])/i, '');
}

/** The files that an M3U, M3U8 or PLS names, in order. Those that cannot be found are left out, each with a line. */
export async function readPlaylist(path: string): Promise<{ paths: string[]; problems: string[] }> {
  const entries = entriesOf(path, await readSheetText(path));
  if (entries.length > LIMITS.playlistEntries)
    throw new OnebitError('limit', `${path}: it has more than the limit of ${LIMITS.playlistEntries} entries`);
  const finder = new FileFinder(path);
  const paths: string[] = [];
  const problems = entries.length === 0 ? [`${path}: the playlist has no entries`] : [];
  for (const entry of entries) {
    const name = withoutScheme(entry);
    if (ADDRESS.test(name)) {
      problems.push(`${path}: ${entry} is a network address, and Onebit plays only files`);
      continue;
    }
    let found: string | undefined;
    for (const spelling of new Set([name, unescaped(name)])) found ??= await finder.find(spelling);
    if (found) paths.push(found);
    else problems.push(`${path}: its entry "${entry}" is missing`);
  }
  return { paths, problems };
}
