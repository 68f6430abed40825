// Ogg's framing (RFC 3533).
import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';

export interface Page {
  start: number;
  end: number;
  serial: number;
  sequence: number;
  /** The codec's time after the last packet that ends here, or -1 if none does. */
  granule: number;
  continues: boolean;
  isLast: boolean;
  /** The length of each segment. One below 255 ends a packet. */
  lacing: Buffer;
  body: Buffer;
}

const HEADER_BYTES = 27;
const CHECKSUM_AT = 22;
const SEARCH_BYTES = 8192;
export const LONGEST_PAGE = HEADER_BYTES + 255 + 255 * 255;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

function checksum(page: Buffer): number {
  let crc = 0;
  for (let i = 0; i < page.length; i++)
    crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ (i >= CHECKSUM_AT && i < CHECKSUM_AT + 4 ? 0 : page[i])];
  return crc;
}

export class PageReader {
  readonly #window: ByteWindow;

  constructor(file: ByteFile) {
    this.#window = new ByteWindow(file);
  }

  /** The first page with a right checksum that starts between two bytes. */
  async find(from: number, to: number): Promise<Page | undefined> {
    for (let start = from; start < to;) {
      const at = (await this.#window.from(start, SEARCH_BYTES)).subarray(0, SEARCH_BYTES).indexOf('OggS\0');
      if (at >= 0 && start + at >= to) break;
      const page = at >= 0 && (await this.#at(start + at));
      if (page) return page;
      start += at >= 0 ? at + 1 : SEARCH_BYTES - 4;
    }
    return undefined;
  }

  async #at(start: number): Promise<Page | undefined> {
    const header = await this.#window.from(start, HEADER_BYTES + 255);
    const bodyAt = HEADER_BYTES + (header[HEADER_BYTES - 1] ?? 0);
    const lacing = header.subarray(HEADER_BYTES, bodyAt);
    const length = lacing.reduce((sum, size) => sum + size, bodyAt);
    const page = (await this.#window.from(start, length)).subarray(0, length);
    if (page.length < length || checksum(page) !== page.readInt32LE(CHECKSUM_AT)) return undefined;
    return {
      start,
      end: start + length,
      serial: page.readUInt32LE(14),
      sequence: page.readUInt32LE(18),
      granule: Number(page.readBigInt64LE(6)),
      continues: (page[5] & 1) !== 0,
      isLast: (page[5] & 4) !== 0,
      lacing,
      body: page.subarray(bodyAt),
    };
  }
}

/** Puts packets together from consecutive pages. One whose start it has not seen is dropped. */
export class PacketJoiner {
  #parts: Buffer[] = [];

  add({ lacing, body, continues }: Page): Buffer[] {
    const packets: Buffer[] = [];
    let headless = continues && this.#parts.length === 0;
    if (!continues) this.#parts = [];
    let [start, end] = [0, 0];
    for (const size of lacing) {
      end += size;
      if (size === 255) continue;
      if (!headless) packets.push(Buffer.concat([...this.#parts, body.subarray(start, end)]));
      [this.#parts, headless, start] = [[], false, end];
    }
    if (start < end && !headless) this.#parts.push(body.subarray(start));
    return packets;
  }
}
