import { type FileHandle, link, lstat, open, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { draftPathFor, removeAbandonedDrafts } from '../../drafts.ts';
import { OnebitError } from '../../errors.ts';
import { renameOver } from '../../replace-file.ts';
import { Appender, writeAll } from './appender.ts';

export async function isTaken(path: string): Promise<boolean> {
  return lstat(path).then(
    () => true,
    () => false,
  );
}

/** A file that has a hidden name, beside its own, until it is whole and on the disk. */
export class DraftFile {
  readonly #path: string;
  readonly #draftPath: string;
  readonly #handle: FileHandle;
  readonly #appender: Appender;

  private constructor(path: string, draftPath: string, handle: FileHandle) {
    this.#path = path;
    this.#draftPath = draftPath;
    this.#handle = handle;
    this.#appender = new Appender(draftPath, handle);
  }

  static async create(path: string): Promise<DraftFile> {
    await removeAbandonedDrafts(dirname(path));
    const draftPath = draftPathFor(path);
    return new DraftFile(path, draftPath, await open(draftPath, 'wx'));
  }

  /** Makes a file that is not yet there. */
  static async writeWhole(path: string, bytes: Uint8Array): Promise<void> {
    const draft = await DraftFile.create(path);
    try {
      await draft.append(bytes);
      await draft.publish(false);
    } catch (error) {
      await draft.discard();
      throw error;
    }
  }

  /** The caller may then use `bytes` again. */
  append(bytes: Uint8Array): Promise<void> {
    return this.#appender.append(bytes);
  }

  /**
   * Writes `header` over the start, and gives the file its name. A file that already has the name is replaced in one
   * step, if that is allowed.
   */
  async publish(replace: boolean, header: Uint8Array = new Uint8Array(0)): Promise<void> {
    await this.#appender.finish();
    await writeAll(this.#handle, header, 0);
    await this.#handle.datasync();
    await this.#handle.close();
    if (replace) return renameOver(this.#draftPath, this.#path);
    try {
      await link(this.#draftPath, this.#path);
      await rm(this.#draftPath);
    } catch {
      // Some disks have no hard links, which alone can claim a name without a race.
      if (await isTaken(this.#path)) throw new OnebitError('invalid', `${this.#path}: it already exists`);
      await renameOver(this.#draftPath, this.#path);
    }
  }

  async discard(): Promise<void> {
    await this.#appender.close();
    await this.#handle.close().catch(() => {});
    await rm(this.#draftPath, { force: true });
  }
}
