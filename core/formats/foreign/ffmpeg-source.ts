import type { FloatFormat, PcmFormat } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import { type BlockDecoder, blockSource } from '../block-source.ts';
import type { ByteFile } from '../byte-file.ts';
import { unpackSamples } from '../pcm/unpack.ts';
import type { OpenOptions, Source } from '../types.ts';
import { type Run, runOnFile } from './ffmpeg.ts';

export interface ForeignAudio {
  /** What to call it, for when there is no ffmpeg. */
  name: string;
  format: PcmFormat | FloatFormat;
  frames: number;
  estimated: boolean;
  /** Whether the container's times are exact to the sample. If not, a seek decodes from the start. */
  seeksExactly: boolean;
}

/** A whole second is a whole number of frames at any rate, and one more lets a lossy decoder settle. */
function seekSeconds(frame: number, rate: number): number {
  return Math.max(0, Math.floor(frame / rate) - 1);
}

function startDecoding(path: string, { name, format, seeksExactly }: ForeignAudio, seconds: number): Run {
  const jump = seconds > 0 && seeksExactly ? ['-ss', String(seconds)] : [];
  const trim = seeksExactly ? '' : `,atrim=start_sample=${seconds * format.rate}`;
  const filter = ['-map', '0:a:0', '-af', `aresample=${format.rate}${trim}`, '-ac', String(format.channels)];
  const output = ['-f', format.kind === 'pcm' ? 's32le' : 'f32le', 'pipe:1'];
  return runOnFile('ffmpeg', path, name, ['-nostdin', ...jump], [...filter, ...output]);
}

export function ffmpegSource(file: ByteFile, audio: ForeignAudio, { onWarning }: OpenOptions): Source {
  const { format, frames, estimated } = audio;
  const encoding = { type: format.kind === 'pcm' ? 'signed' : 'float', width: 4, littleEndian: true } as const;
  const frameBytes = encoding.width * format.channels;
  let run = startDecoding(file.path, audio, 0);
  let chunks: AsyncIterator<Buffer> = run.output[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  let hasSounded = false;
  let hasWarned = false;

  async function finish(): Promise<undefined> {
    const { succeeded, complaint } = await run.ended;
    if (!succeeded && !hasSounded)
      throw new OnebitError('damaged', `${file.path}: ffmpeg cannot decode it (${complaint})`);
    if ((complaint || !succeeded) && !hasWarned)
      onWarning?.(`${file.path}: ffmpeg found it damaged or cut off (${complaint})`);
    hasWarned = true;
    return undefined;
  }

  const blocks: BlockDecoder = {
    async next() {
      const chunk = await chunks.next();
      if (chunk.done) return finish();
      hasSounded = true;
      const bytes = Buffer.concat([rest, chunk.value]);
      rest = bytes.subarray(bytes.length - (bytes.length % frameBytes));
      return unpackSamples(bytes.subarray(0, bytes.length - rest.length), encoding);
    },
    async seekNear(frame) {
      const seconds = seekSeconds(frame, format.rate);
      run.stop();
      run = startDecoding(file.path, audio, seconds);
      chunks = run.output[Symbol.asyncIterator]();
      rest = Buffer.alloc(0);
      return seconds * format.rate;
    },
    async close() {
      run.stop();
      await Promise.all([run.ended, file.close()]);
    },
  };
  return blockSource(format, frames, blocks, { estimated });
}
