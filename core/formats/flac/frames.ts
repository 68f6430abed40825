import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { LosslessKernel } from '../lossless-kernel.ts';
import { type FrameHeader, LONGEST_HEADER, parseFrameHeader } from './frame-header.ts';
import type { Stream } from './metadata.ts';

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
  decodeFrame(headerBytes: number, blockSize: number, assignment: number, bits: number): number;
}>('flac');

/** Finds and decodes frames by their place in the file. */
export class FrameReader {
  readonly #window: ByteWindow;
  readonly #stream: Stream;

  constructor(file: ByteFile, stream: Stream) {
    this.#window = new ByteWindow(file);
    this.#stream = stream;
  }

  /** The frame that starts at this byte. "cut" means that the file ends inside it. */
  async at(start: number): Promise<Frame | 'damaged' | 'cut'> {
    const header = parseFrameHeader(await this.#window.from(start, LONGEST_HEADER), 0, this.#stream);
    if (!header) return 'damaged';
    const { channels, bits } = this.#stream.format;
    const plainBytes = 64 + Math.ceil((header.blockSize * channels * (bits + 1)) / 8);
    for (const room of [plainBytes, MOST_OVERSIZE * plainBytes]) {
      const bytes = (await this.#window.from(start, room)).subarray(0, room);
      const length = kernel.withInput(bytes).decodeFrame(header.bytes, header.blockSize, header.assignment, bits);
      if (length > 0)
        return { ...header, start, end: start + length, samples: kernel.output(header.blockSize * channels) };
      if (length !== RAN_OUT) break;
      if (bytes.length < room) return 'cut';
    }
    return 'damaged';
  }

  /** The first sound frame that starts between two bytes, and not before sample `earliest`. */
  async find(from: number, to: number, earliest: number): Promise<Frame | undefined> {
    for (let start = from; start < to; start += SEARCH_BYTES) {
      const bytes = await this.#window.from(start, SEARCH_BYTES + LONGEST_HEADER);
      const searched = bytes.subarray(0, Math.min(SEARCH_BYTES, to - start));
      for (let at = searched.indexOf(0xff); at >= 0; at = searched.indexOf(0xff, at + 1)) {
        const header = parseFrameHeader(bytes, at, this.#stream);
        const frame = header && header.first >= earliest && (await this.at(start + at));
        if (typeof frame === 'object') return frame;
      }
    }
    return undefined;
  }
}
