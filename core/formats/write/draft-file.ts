import { type FileHandle, link, lstat, open, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { draftPathFor, removeAbandonedDrafts } from '../../drafts.ts';
import { OnebitError } from '../../errors.ts';
import { renameOver } from '../../replace-file.ts';

/** The system writes this much out while more is made, so that little is left to wait for at the end. */
const FLUSH_BYTES = 16 * 1024 * 1024;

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
  #unflushedBytes = 0;
  #flushing: Promise<void> | undefined;

  private constructor(path: string, draftPath: string, handle: FileHandle) {
    this.#path = path;
    this.#draftPath = draftPath;
    this.#handle = handle;
  }

  static async create(path: string): Promise<DraftFile> {
    await removeAbandonedDrafts(dirname(path));
    const draftPath = draftPathFor(path);
    return new DraftFile(path, draftPath, await open(draftPath, 'wx'));
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    for (let done = 0; done < bytes.length;)
      done += (await this.#handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    this.#unflushedBytes += bytes.length;
    if (this.#unflushedBytes < FLUSH_BYTES || this.#flushing) return;
    this.#unflushedBytes = 0;
    // A flush that fails stays in place, for `publish` to throw: the system may report the fault only once.
    this.#flushing = this.#handle.datasync().then(() => (this.#flushing = undefined));
    this.#flushing.catch(() => {});
  }

  /** Gives the file its name. A file that already has the name is replaced in one step, if that is allowed. */
  async publish(replace: boolean): Promise<void> {
    await this.#flushing;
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
    await this.#handle.close().catch(() => {});
    await rm(this.#draftPath, { force: true });
  }
}
