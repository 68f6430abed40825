import { joinSamples, silence, type Samples } from '../../audio.ts';
import { dsfWriter } from '../../formats/write/dsf.ts';
import { concat, littleEndian } from '../../formats/write/fields.ts';
import { PACKET_FRAMES } from '../../formats/write/types.ts';
import { createWireEncoder } from '../../output/wire-encoder.ts';
import { pieceAudio, type Reading } from './piece-audio.ts';
import { linkFramesOf, spanOf, type Piece } from './piece.ts';

const LARGEST_WAV_SIZE = 0xffff_ffff;

/** A file is a header and units of one size, each of which can be made from its place in the stream alone. */
interface Layout {
  extension: 'wav' | 'dsf';
  header: Uint8Array;
  frames: number;
  unitFrames: number;
  unitBytes: number;
  createPacker(firstUnit: number): (samples: Samples) => Uint8Array;
}

/** The plainest header there is, since that is what every renderer reads. A CD's 16 bits stay 16. */
function wavLayout(piece: Piece): Layout {
  const { route } = piece.track;
  const { source, steps, wire, stream } = route;
  const isShort =
    wire.bits <= 16 || (source.kind === 'pcm' && source.bits <= 16 && steps.every(({ kind }) => kind === 'map'));
  const width = isShort ? 2 : 3;
  const unitBytes = width * wire.channels;
  const size = (extra: number): Buffer =>
    littleEndian(4, Math.min(LARGEST_WAV_SIZE, linkFramesOf(piece) * unitBytes + extra));
  const format = concat(
    littleEndian(2, 1, wire.channels),
    littleEndian(4, wire.rate, wire.rate * unitBytes),
    littleEndian(2, unitBytes, 8 * width),
  );
  return {
    extension: 'wav',
    header: concat('RIFF', size(36), 'WAVEfmt ', littleEndian(4, format.length), format, 'data', size(0)),
    frames: linkFramesOf(piece) * spanOf(route),
    unitFrames: spanOf(route),
    unitBytes,
    createPacker(firstUnit) {
      const encoder = createWireEncoder({ ...wire, bits: 8 * width }, isShort ? 's16' : 's24');
      // A frame that is thrown away moves DoP's marker on.
      if ((firstUnit + piece.markerPhase) % 2 === 1) encoder.encode(silence(stream, encoder.span) as Uint8Array);
      return (samples) => encoder.encode(samples as Uint8Array | Int32Array).slice();
    },
  };
}

function dsfLayout(piece: Piece): Layout {
  const { stream } = piece.track.route;
  const frames = linkFramesOf(piece);
  const unitBytes = PACKET_FRAMES * stream.channels;
  const audioBytes = Math.ceil(frames / PACKET_FRAMES) * unitBytes;
  const framing = dsfWriter.createFraming(stream, { expectedFrames: frames });
  const headerBytes = framing.header({ frames, audioBytes, fileBytes: 0 }).length;
  const pack = dsfWriter.createPacker(stream);
  return {
    extension: 'dsf',
    header: framing.header({ frames, audioBytes, fileBytes: headerBytes + audioBytes }),
    // The last block is filled with what follows, not with zeros, which a careless renderer would play as a pop.
    frames: (audioBytes / unitBytes) * PACKET_FRAMES,
    unitFrames: PACKET_FRAMES,
    unitBytes,
    createPacker: () => (samples) => pack(samples, 0).bytes,
  };
}

export interface PieceFile {
  extension: Layout['extension'];
  bytes: number;
  read(start: number, end: number): AsyncGenerator<Uint8Array>;
}

/** A piece as a file of known length, any range of which is made when it is asked for. */
export function pieceFile(piece: Piece, reading: Reading): PieceFile {
  const { stream, wire } = piece.track.route;
  const layout = wire.mode === 'native' ? dsfLayout(piece) : wavLayout(piece);
  const { header, unitFrames, unitBytes } = layout;
  const unitSamples = unitFrames * stream.channels;
  return {
    extension: layout.extension,
    bytes: header.length + (layout.frames / unitFrames) * unitBytes,
    async *read(start, end) {
      if (start < header.length) yield header.subarray(start, end);
      const [from, to] = [Math.max(0, start - header.length), end - header.length];
      const firstUnit = Math.floor(from / unitBytes);
      const units = Math.ceil(to / unitBytes) - firstUnit;
      const pack = layout.createPacker(firstUnit);
      let at = firstUnit * unitBytes;
      let unpacked = silence(stream, 0);
      for await (const block of pieceAudio(piece, firstUnit * unitFrames, units * unitFrames, reading)) {
        const samples = joinSamples([unpacked, block]);
        const whole = samples.length - (samples.length % unitSamples);
        unpacked = samples.subarray(whole);
        if (whole === 0) continue;
        const bytes = pack(samples.subarray(0, whole));
        yield bytes.subarray(Math.max(0, from - at), to - at);
        at += bytes.length;
      }
    },
  };
}
