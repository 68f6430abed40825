/** The icon files of macOS and Windows are both thin wrappers around PNG pictures. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawIcon } from '../icons.ts';

const ICNS_SIZES = { ic11: 32, ic12: 64, ic07: 128, ic08: 256, ic13: 256, ic09: 512, ic14: 512, ic10: 1024 };
const SIZES = [16, 24, 32, 48, 64, 128, 256];

function icnsChunk(type: string, body: Buffer): Buffer {
  const header = Buffer.alloc(8, type);
  header.writeUInt32BE(header.length + body.length, 4);
  return Buffer.concat([header, body]);
}

function icoFile(pictures: Buffer[]): Buffer {
  const directory = Buffer.alloc(6 + 16 * pictures.length);
  directory.set([0, 0, 1, 0, pictures.length]);
  let offset = directory.length;
  pictures.forEach((picture, i) => {
    const entry = directory.subarray(6 + 16 * i);
    // Width and height (0 for 256), no palette, one plane, 32 bits a pixel.
    entry.set([SIZES[i] % 256, SIZES[i] % 256, 0, 0, 1, 0, 32]);
    entry.writeUInt32LE(picture.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += picture.length;
  });
  return Buffer.concat([directory, ...pictures]);
}

/** Writes icon.icns, icon.ico and icons/NxN.png, the names for which electron-builder looks. */
export async function writeAppIcons(folder: string): Promise<void> {
  const draw = (size: number): Promise<Buffer> => drawIcon('icon.svg', size);
  const chunks = Object.entries(ICNS_SIZES).map(async ([type, size]) => icnsChunk(type, await draw(size)));
  mkdirSync(join(folder, 'icons'), { recursive: true });
  writeFileSync(join(folder, 'icon.icns'), icnsChunk('icns', Buffer.concat(await Promise.all(chunks))));
  writeFileSync(join(folder, 'icon.ico'), icoFile(await Promise.all(SIZES.map(draw))));
  for (const size of [...SIZES, 512]) writeFileSync(join(folder, 'icons', `${size}x${size}.png`), await draw(size));
}
