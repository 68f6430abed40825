// The helper process (see native/helper-process.ts) behind "System output". AudioIO gets a process to itself because it
// prints to standard output, works from one thread only, blocks a thread of the pool that file reads share,
// and hangs its process at exit once the device has gone.
import { writeSync } from 'node:fs';
import { messageOf } from '../../errors.ts';
import { openAudioIo } from './audio-io.ts';
import type { AudioIo } from './audio-io.ts';
import type { SystemRequest } from './index.ts';

const REPORT_MS = 10;
const QUIT_MS = 2500;

/** The buffer, in chunks: waiting here, in the addon's queue, and in the device. */
const WAITING_CHUNKS = 2;
const QUEUE_CHUNKS = 3;
const DEVICE_CHUNKS = 2;
const BUFFER_CHUNKS = WAITING_CHUNKS + QUEUE_CHUNKS + DEVICE_CHUNKS;

const request = JSON.parse(process.argv[2]) as SystemRequest;
const frameBytes = (request.channels * request.bits) / 8;
const chunkFrames = Math.ceil((request.bufferSeconds * request.rate) / BUFFER_CHUNKS);

function die(): void {
  process.kill(process.pid, 'SIGKILL');
}

function report(line: string): void {
  try {
    writeSync(3, `${line}\n`);
  } catch {
    die();
  }
}

/**
 * AudioIO gives no position. The clock stands in for it, held to the truth at each end:
 * no more can have been played than was handed over, and no more can be unplayed than the addon and the device hold.
 */
class Position {
  handed = 0;
  #played = 0;
  #at = performance.now();

  played(): number {
    const now = performance.now();
    const byClock = this.#played + ((now - this.#at) * request.rate) / 1000;
    const atLeast = this.handed - (QUEUE_CHUNKS + DEVICE_CHUNKS) * chunkFrames;
    this.#at = now;
    this.#played = Math.min(this.handed, Math.max(byClock, atLeast));
    return Math.floor(this.#played);
  }
}

function play(audio: AudioIo): void {
  const position = new Position();
  let waiting = Buffer.alloc(0);
  let writing = false;
  let underruns = 0;

  /** One write at a time: the pool would not keep two in order. */
  async function handOver(): Promise<void> {
    const unplayed = position.handed - position.played();
    const frames = Math.min(chunkFrames, Math.floor(waiting.length / frameBytes));
    // A short chunk would take a whole place in the queue, so it waits until it is needed.
    if (writing || frames === 0 || (frames < chunkFrames && unplayed > DEVICE_CHUNKS * chunkFrames)) return;
    const chunk = waiting.subarray(0, frames * frameBytes);
    waiting = waiting.subarray(chunk.length);
    writing = true;
    const status = await audio.write(chunk);
    writing = false;
    if (status?.includes('underflow') && unplayed > 0) underruns++;
    if (position.handed === 0) audio.start();
    position.played();
    position.handed += frames;
    return handOver();
  }

  const pump = (): void => void handOver().catch((error) => report(`error gone ${messageOf(error)}`));
  const ticker = setInterval(() => {
    pump();
    report(`played ${position.played()} ${underruns}`);
  }, REPORT_MS);
  process.stdin.on('data', (bytes: Buffer) => {
    waiting = Buffer.concat([waiting, bytes]);
    pump();
  });
  process.stdin.on('error', () => {});
  process.stdin.on('close', () => {
    clearInterval(ticker);
    waiting = Buffer.alloc(0);
    setTimeout(die, QUIT_MS);
    void audio.quit('ABORT').finally(die);
  });
  report(`ready s${request.bits} ${BUFFER_CHUNKS * chunkFrames}`);
}

try {
  const audio = openAudioIo(request, chunkFrames, QUEUE_CHUNKS);
  if (audio) play(audio);
  else report('error gone the default output is unplugged, or another program holds it');
} catch (error) {
  report(`error refused it would not open (${messageOf(error).replaceAll('\n', ' ')})`);
}
