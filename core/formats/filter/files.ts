/** The files that make up a filter, on disk or in a zip. */
import { mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, extname, join, posix, resolve } from 'node:path';
import { unzipSync, type UnzipFileInfo } from 'fflate';
import { fileError, messageOf, OnebitError } from '../../errors.ts';
import { FILTER_LIMITS } from './limits.ts';

export interface NamedFile {
  path: string;
  /** What to call it in a message. */
  name: string;
  /** The file that a line of this one names. */
  find(written: string): Promise<NamedFile | undefined>;
}

export const extensionOf = ({ name }: { name: string }): string => extname(name).slice(1).toLowerCase();

const folded = (name: string): string => name.normalize().toLowerCase();
const withSlashes = (written: string): string => written.replaceAll('\\', '/');
export const baseNameOf = (written: string): string => posix.basename(withSlashes(written));

/** A path is often that of another computer, so a file of the same name beside this one will do. */
export function fileOnDisk(path: string): NamedFile {
  async function find(written: string): Promise<NamedFile | undefined> {
    const folder = dirname(path);
    // To look at a network path that a downloaded file names would give the user's login to that host.
    const asWritten = withSlashes(written).startsWith('//') ? undefined : resolve(folder, withSlashes(written));
    if (asWritten && (await stat(asWritten).catch(() => undefined))?.isFile()) return fileOnDisk(asWritten);
    const beside = (await readdir(folder).catch(() => [])).find((name) => folded(name) === folded(baseNameOf(written)));
    return beside === undefined ? undefined : fileOnDisk(join(folder, beside));
  }
  return { path, name: path, find };
}

export async function readWhole({ path, name }: NamedFile, mostBytes: number): Promise<Buffer> {
  try {
    const found = await stat(path);
    if (!found.isFile() && !found.isDirectory()) throw new OnebitError('invalid', `${name}: it is not a plain file`);
    if (found.size > mostBytes)
      throw new OnebitError('limit', `${name}: a file of its kind may have at most ${mostBytes / 2 ** 20} MiB`);
    return await readFile(path);
  } catch (error) {
    throw fileError(name, error);
  }
}

function unzip(zip: NamedFile, bytes: Uint8Array, extensions: string[]): [string, Uint8Array][] {
  let [count, total] = [0, 0];
  const filter = (entry: UnzipFileInfo): boolean => {
    if (!extensions.includes(extensionOf(entry)) || /(^|\/)(\._|__MACOSX\/)/.test(entry.name)) return false;
    total += Math.max(entry.originalSize, entry.size);
    if (++count <= FILTER_LIMITS.files && total <= FILTER_LIMITS.fileBytes) return true;
    const limit = `${FILTER_LIMITS.files} files and ${FILTER_LIMITS.fileBytes / 2 ** 20} MiB`;
    throw new OnebitError('limit', `${zip.name}: a zip of filters may hold at most ${limit}`);
  };
  try {
    return Object.entries(unzipSync(bytes, { filter }));
  } catch (error) {
    if (error instanceof OnebitError) throw error;
    throw new OnebitError('damaged', `${zip.name}: it is not a zip that can be read (${messageOf(error)})`);
  }
}

/** Lends `read` the zip's files of these kinds. They can name only each other. */
export async function withUnzipped<Result>(
  zip: NamedFile,
  extensions: string[],
  read: (files: NamedFile[]) => Promise<Result>,
): Promise<Result> {
  const entries = unzip(zip, await readWhole(zip, FILTER_LIMITS.fileBytes), extensions);
  const inner = entries.map(([name]) => folded(withSlashes(name)));
  const folder = await mkdtemp(join(tmpdir(), 'onebit-filter-'));
  const files: NamedFile[] = entries.map(([name], index) => ({
    path: join(folder, `${index}.${extensionOf({ name })}`),
    name: `${zip.name}/${name}`,
    find(written) {
      const base = folded(baseNameOf(written));
      const near = [folded(withSlashes(written)), base].map((each) =>
        inner.indexOf(posix.join(posix.dirname(inner[index]), each)),
      );
      return Promise.resolve(files[near.find((at) => at >= 0) ?? inner.findIndex((each) => baseNameOf(each) === base)]);
    },
  }));
  try {
    for (const [index, { path }] of files.entries()) await writeFile(path, entries[index][1]);
    return await read(files);
  } catch (error) {
    throw fileError(zip.name, error);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
