import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';

const CHUNK_BYTES = 2 * 1024 * 1024;
const MOST_CHUNKS_UNDER_WAY = 3;
/** Where the system's cache is used, it writes this much out while more is made, so that little is left at the end. */
const FLUSH_CHUNKS = 8;

const spareChunks: Uint8Array[] = [];

/** A buffer that can be resized gets pages of its own, and so the alignment that a direct write needs. */
function takeChunk(): Uint8Array {
  return (
    spareChunks.pop() ?? new Uint8Array(new ArrayBuffer(CHUNK_BYTES, { maxByteLength: CHUNK_BYTES }), 0, CHUNK_BYTES)
  );
}

export async function writeAll(handle: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;)
    done += (await handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
}

/**
 * Writes a file from its start in whole chunks, while the caller makes more. On Linux they go straight to the disk. The
 * file must get there anyway, filling the system's cache takes longer than that, and it would push out what is in use.
 */
export class Appender {
  readonly #path: string;
  readonly #handle: FileHandle;
  /** A write that fails stays here to be thrown, as the system may report the fault only once. */
  readonly #underWay: Promise<void>[] = [];
  #direct: Promise<FileHandle | undefined> | undefined;
  #isDirectRefused = false;
  #flushing: Promise<void> | undefined;
  #chunk: Uint8Array | undefined;
  #filled = 0;
  #chunks = 0;

  constructor(path: string, handle: FileHandle) {
    this.#path = path;
    this.#handle = handle;
  }

  async append(bytes: Uint8Array): Promise<void> {
    for (let taken = 0; taken < bytes.length;) {
      const part = bytes.subarray(taken, taken + CHUNK_BYTES - this.#filled);
      (this.#chunk ??= takeChunk()).set(part, this.#filled);
      taken += part.length;
      this.#filled += part.length;
      if (this.#filled < CHUNK_BYTES) return;
      const writing = this.#writeChunk(this.#chunk, this.#chunks++);
      writing.catch(() => {});
      [this.#chunk, this.#filled] = [undefined, 0];
      if (this.#underWay.push(writing) > MOST_CHUNKS_UNDER_WAY) await this.#underWay.shift();
    }
  }

  /** Waits until the system has all of it. */
  async finish(): Promise<void> {
    await Promise.all(this.#underWay);
    await this.#flushing;
    if (this.#chunk) await writeAll(this.#handle, this.#chunk.subarray(0, this.#filled), this.#chunks * CHUNK_BYTES);
    await this.close();
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#underWay.splice(0));
    await (await this.#direct)?.close().catch(() => {});
    if (this.#chunk) spareChunks.push(this.#chunk);
    this.#chunk = undefined;
  }

  async #writeChunk(chunk: Uint8Array, index: number): Promise<void> {
    if (!(await this.#writeDirectly(chunk, index * CHUNK_BYTES))) {
      await writeAll(this.#handle, chunk, index * CHUNK_BYTES);
      if ((index + 1) % FLUSH_CHUNKS === 0) {
        this.#flushing ??= this.#handle.datasync().then(() => (this.#flushing = undefined));
        this.#flushing.catch(() => {});
      }
    }
    spareChunks.push(chunk);
  }

  /** Some file systems refuse, at the opening or at a write. The ordinary way then says if anything else is wrong. */
  async #writeDirectly(chunk: Uint8Array, position: number): Promise<boolean> {
    if (!constants.O_DIRECT || this.#isDirectRefused) return false;
    this.#direct ??= open(this.#path, constants.O_WRONLY | constants.O_DIRECT).catch(() => undefined);
    const written = await (await this.#direct)?.write(chunk, 0, chunk.length, position).catch(() => undefined);
    if (written?.bytesWritten !== chunk.length) this.#isDirectRefused = true;
    return written?.bytesWritten === chunk.length;
  }
}
