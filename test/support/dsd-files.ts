// Fixture files, written apart from the product's writers so that a shared mistake cannot hide.

const DSF_BLOCK = 4096;
const DSF_CHANNEL_TYPES = [0, 1, 2, 3, 4, 6, 7];
const DFF_CHANNEL_IDS = [
  'C   ',
  'SLFTSRGT',
  'MLFTMRGTC   ',
  'MLFTMRGTLS  RS  ',
  'MLFTMRGTC   LS  RS  ',
  'MLFTMRGTC   LFE LS  RS  ',
];
const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((out, bit) => (out << 1) | ((byte >> bit) & 1), 0),
);

/** An ID3v2.4 tag of UTF-8 text frames, such as `{ TIT2: 'Title' }`. */
export function id3Tag(frames) {
  const syncsafe = (n) => Buffer.from([(n >> 21) & 127, (n >> 14) & 127, (n >> 7) & 127, n & 127]);
  const body = Buffer.concat(
    Object.entries(frames).flatMap(([id, text]) => {
      const content = Buffer.from(`\x03${String(text)}`);
      return [Buffer.from(id), syncsafe(content.length), Buffer.alloc(2), content];
    }),
  );
  return Buffer.concat([Buffer.from('ID3\x04\0\0'), syncsafe(body.length), body]);
}

/** The 92 bytes before a DSF's audio. */
export function dsfHeader(
  frames,
  { rate = 2822400, channels = 2, channelType = 0, msbFirst = false, tagBytes = 0 } = {},
) {
  const dataBytes = Math.ceil(frames / DSF_BLOCK) * DSF_BLOCK * channels;
  const header = Buffer.alloc(92);
  const long = (value, at) => header.writeBigUInt64LE(BigInt(value), at);
  header.write('DSD ');
  long(28, 4);
  long(92 + dataBytes + tagBytes, 12);
  long(tagBytes ? 92 + dataBytes : 0, 20);
  header.write('fmt ', 28);
  long(52, 32);
  const fields = [1, 0, channelType || DSF_CHANNEL_TYPES[channels], channels, rate, msbFirst ? 8 : 1];
  fields.forEach((value, index) => header.writeUInt32LE(value, 40 + 4 * index));
  long(frames * 8, 64);
  header.writeUInt32LE(DSF_BLOCK, 72);
  header.write('data', 80);
  long(12 + dataBytes, 84);
  return header;
}

/** `dsd` is interleaved, oldest bit in the MSB. Options are those of `dsfHeader`, and `tag`. */
export function dsfFile(dsd, options = {}) {
  const { channels = 2, msbFirst = false, tag = Buffer.alloc(0) } = options;
  const frames = dsd.length / channels;
  const data = Buffer.alloc(Math.ceil(frames / DSF_BLOCK) * DSF_BLOCK * channels);
  for (let frame = 0; frame < frames; frame++) {
    const at = Math.floor(frame / DSF_BLOCK) * DSF_BLOCK * channels + (frame % DSF_BLOCK);
    for (let channel = 0; channel < channels; channel++) {
      const byte = dsd[frame * channels + channel];
      data[at + channel * DSF_BLOCK] = msbFirst ? byte : REVERSED[byte];
    }
  }
  return Buffer.concat([dsfHeader(frames, { ...options, tagBytes: tag.length }), data, tag]);
}

export function dffChunk(id, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const header = Buffer.alloc(12);
  header.write(id);
  header.writeBigUInt64BE(BigInt(body.length), 4);
  return Buffer.concat([header, body, Buffer.alloc(body.length % 2)]);
}

/** `inProp`, `before` and `after` are more chunks. `sound` replaces the plain sound chunk with a DST one. */
export function dffFile(
  dsd,
  { rate = 2822400, channels = 2, inProp = [], before = [], after = [], sound = null } = {},
) {
  const rateField = Buffer.alloc(4);
  rateField.writeUInt32BE(rate);
  const properties = [
    dffChunk('FS  ', rateField),
    dffChunk('CHNL', [0, channels], DFF_CHANNEL_IDS[channels - 1]),
    dffChunk('CMPR', sound ? 'DST \x0bDST Encoded' : 'DSD \x0enot compressed\0'),
  ];
  const head = [dffChunk('FVER', [1, 5, 0, 0]), dffChunk('PROP', 'SND ', ...properties, ...inProp)];
  return dffChunk('FRM8', 'DSD ', ...head, ...before, sound ?? dffChunk('DSD ', dsd), ...after);
}
