import { describeRate } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { LosslessKernel } from '../lossless-kernel.ts';
import { fitsStream, type FrameHeader, type FrameStream, LONGEST_HEADER, parseFrameHeader } from './frame-header.ts';

export interface Frame extends FrameHeader {
  start: number;
  end: number;
  samples: Int32Array;
}

const RAN_OUT = -2;
const SEARCH_BYTES = 8192;
/** A frame is seldom longer than its samples written plainly, but an encoder is free to do worse. */
const MOST_OVERSIZE = 16;

const kernel = new LosslessKernel<{
  decodeFrame(at: number, headerBytes: number, blockSize: number, assignment: number, bits: number, to: number): number;
}>('flac');

function inWords({ rate, channels, bits }: FrameStream['format']): string {
  return `${channels} ${channels === 1 ? 'channel' : 'channels'} of ${bits} bits at ${describeRate(rate)}`;
}

function plainBytesOf({ blockSize, format }: FrameHeader): number {
  return 64 + Math.ceil((blockSize * format.channels * (format.bits + 1)) / 8);
}

/** Finds and decodes frames by their place in the file. */
export class FrameReader {
  readonly #path: string;
  readonly #window: ByteWindow;
  readonly #stream: FrameStream;

  constructor(file: ByteFile, stream: FrameStream) {
    this.#path = file.path;
    this.#window = new ByteWindow(file);
    this.#stream = stream;
  }

  /** The frame that starts at this byte. "cut" means that the file ends inside it. */
  async at(start: number): Promise<Frame | 'damaged' | 'cut'> {
    const header = parseFrameHeader(await this.#window.from(start, LONGEST_HEADER), 0, this.#stream);
    if (!header) return 'damaged';
    const { channels, bits } = header.format;
    for (const room of [plainBytesOf(header), MOST_OVERSIZE * plainBytesOf(header)]) {
      const bytes = (await this.#window.from(start, room)).subarray(0, room);
      const length = kernel.withInput(bytes).decodeFrame(0, header.bytes, header.blockSize, header.assignment, bits, 0);
      if (length > 0) {
        if (!fitsStream(header, this.#stream)) throw this.#changeOfFormat(header);
        return { ...header, start, end: start + length, samples: kernel.output(header.blockSize * channels).slice() };
      }
      if (length !== RAN_OUT) break;
      if (bytes.length < room) return 'cut';
    }
    return 'damaged';
  }

  /**
   * The quick way through sound audio: as many frames as lie in one stretch of the file, from byte `start` and sample
   * `first`. It stops before anything out of the ordinary. The samples are copied to `into`.
   */
  async run(start: number, first: number, into: Int32Array): Promise<{ end: number; length: number }> {
    const { channels, bits } = this.#stream.format;
    const room = Math.ceil((into.length * bits) / 8);
    const bytes = (await this.#window.from(start, room)).subarray(0, room);
    const decoder = kernel.withInput(bytes);
    let [at, length] = [0, 0];
    for (let header; (header = parseFrameHeader(bytes, at, this.#stream));) {
      const { blockSize } = header;
      const isNext = header.first === first + length / channels && fitsStream(header, this.#stream);
      if (!isNext || length + blockSize * channels > into.length) break;
      const frameBytes = decoder.decodeFrame(at, header.bytes, blockSize, header.assignment, bits, length);
      if (frameBytes < 0) break;
      at += frameBytes;
      length += blockSize * channels;
    }
    into.set(kernel.output(length));
    return { end: start + at, length };
  }

  /** The first sound frame that starts between two bytes, and not before sample `earliest`. */
  async find(from: number, to: number, earliest: number): Promise<Frame | undefined> {
    for (let start = from; start < to; start += SEARCH_BYTES) {
      const bytes = await this.#window.from(start, SEARCH_BYTES + LONGEST_HEADER);
      const searched = bytes.subarray(0, Math.min(SEARCH_BYTES, to - start));
      for (let at = searched.indexOf(0xff); at >= 0; at = searched.indexOf(0xff, at + 1)) {
        const header = parseFrameHeader(bytes, at, this.#stream);
        const mayBe = header && (header.first >= earliest || !fitsStream(header, this.#stream));
        const frame = mayBe && (await this.at(start + at));
        if (typeof frame === 'object') return frame;
      }
    }
    return undefined;
  }

  #changeOfFormat({ format }: FrameHeader): OnebitError {
    const change = `from ${inWords(this.#stream.format)} to ${inWords(format)}`;
    return new OnebitError('unsupported', `${this.#path}: its format changes within the file, ${change}`);
  }
}
