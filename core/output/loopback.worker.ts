import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { joinSamples } from '../audio.ts';
import { errorData, OnebitError } from '../errors.ts';
import type { CaptureReply, CaptureRequest } from './loopback.ts';
import { deviceGone } from './native/device-errors.ts';
import { currentPlatform } from './current-platform.ts';
import type { PortAudioStream } from './portaudio/stream.ts';
import { SAMPLE_BYTES } from './wire-encoder.ts';

const POLL_MS = 20;
const MOST_SAMPLES = 2 ** 26;

const port = parentPort!;
const { input, format } = workerData as CaptureRequest;

function reply(message: CaptureReply): void {
  port.postMessage(message);
}

function readReady(stream: PortAudioStream): Int32Array {
  const frames = stream.readAvailable();
  const width = SAMPLE_BYTES[stream.encoding];
  const samples = new Int32Array(frames * format.channels);
  const bytes = Buffer.alloc(samples.length * width);
  if (frames > 0 && stream.read(bytes, frames))
    throw new OnebitError('io', `${input.name}: part of the recording was lost, as the computer was too busy`);
  for (let at = 0; at < samples.length; at++) samples[at] = bytes.readIntLE(at * width, width) << (32 - 8 * width);
  return samples;
}

async function record(stream: PortAudioStream): Promise<Int32Array> {
  const blocks: Int32Array[] = [];
  stream.start();
  reply({ started: true });
  for (let stopping = false, length = 0; !stopping;) {
    await sleep(POLL_MS);
    stopping = receiveMessageOnPort(port) !== undefined;
    const block = readReady(stream);
    blocks.push(block);
    length += block.length;
    if (length > MOST_SAMPLES)
      throw new OnebitError('limit', `${input.name}: a recording may hold ${MOST_SAMPLES} samples at most`);
  }
  return joinSamples(blocks);
}

try {
  const stream = await (await currentPlatform())?.openInput(input, format);
  if (!stream) throw deviceGone(input.name);
  reply({ samples: await record(stream).finally(() => stream.close()) });
} catch (error) {
  reply({ error: errorData(error) });
}
