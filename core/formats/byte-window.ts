import { type ByteFile, NO_BYTES } from './byte-file.ts';

const MOST_READ_AHEAD = 512 * 1024;

/** Reads ahead for a decoder: little after a jump, so that seeks are quick, and more as it goes straight on. */
export class ByteWindow {
  readonly #file: ByteFile;
  #bytes = NO_BYTES;
  #start = 0;

  constructor(file: ByteFile) {
    this.#file = file;
  }

  /** At least `length` bytes from `position`, unless the file ends first, and as many more as are at hand. */
  async from(position: number, length: number): Promise<Buffer> {
    const end = this.#start + this.#bytes.length;
    if (position < this.#start || Math.min(position + length, this.#file.size) > end) {
      const goesOn = position >= this.#start && position <= end;
      const ahead = goesOn ? Math.min(2 * this.#bytes.length, MOST_READ_AHEAD) : 0;
      this.#bytes = await this.#file.read(position, length + ahead);
      this.#start = position;
    }
    return this.#bytes.subarray(position - this.#start);
  }
}
