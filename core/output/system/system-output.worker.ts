// The helper process (see native/helper-process.ts) behind "System output" on Linux. AudioIO gets a process to itself
// because it prints to standard output, works from one thread only, blocks a thread of the pool that file reads
// share, and hangs its process at exit once the device has gone.
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../errors.ts';
import { openAudioIo } from './audio-io.ts';
import type { AudioIo } from './audio-io.ts';
import type { SystemRequest } from './index.ts';

const REPORT_MS = 10;
const SECOND_TRY_MS = 200;
const QUIT_MS = 3500;

/** The buffer, in chunks: waiting here, in the addon's queue, and in the device. */
const WAITING_CHUNKS = 2;
const QUEUE_CHUNKS = 3;
const DEVICE_CHUNKS = 3;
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
  let writing: Promise<string | undefined> | undefined;
  let underruns = 0;

  /** One write at a time: the pool would not keep two in order. */
  async function handOver(): Promise<void> {
    const unplayed = position.handed - position.played();
    const frames = Math.min(chunkFrames, Math.floor(waiting.length / frameBytes));
    // A short chunk would take a whole place in the queue, so it waits until it is needed.
    if (writing || frames === 0 || (frames < chunkFrames && unplayed > DEVICE_CHUNKS * chunkFrames)) return;
    const chunk = waiting.subarray(0, frames * frameBytes);
    waiting = waiting.subarray(chunk.length);
    writing = audio.write(chunk);
    const status = await writing;
    writing = undefined;
    if (status?.includes('underflow') && unplayed > 0) underruns++;
    if (position.handed === 0) audio.start();
    position.played();
    position.handed += frames;
    return handOver();
  }

  /** AudioIO drops what the device still holds when it stops, so silence pushes the last frames out first. */
  async function finish(): Promise<void> {
    await writing;
    if (position.handed > 0) await audio.write(Buffer.alloc((DEVICE_CHUNKS + 1) * chunkFrames * frameBytes));
    await audio.quit('ABORT');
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
    void finish().finally(die);
  });
  report(`ready s${request.bits} ${BUFFER_CHUNKS * chunkFrames}`);
}

/** A probe may be holding the device. */
async function openPatiently(): Promise<AudioIo | undefined> {
  const open = (): AudioIo | undefined => openAudioIo(request, chunkFrames, QUEUE_CHUNKS);
  try {
    const audio = open();
    if (audio) return audio;
  } catch {
    // The second try will say why.
  }
  await sleep(SECOND_TRY_MS);
  return open();
}

try {
  const audio = await openPatiently();
  if (audio) play(audio);
  else report('error gone the default output is unplugged, or another program holds it');
} catch (error) {
  report(`error refused it would not open (${messageOf(error).replaceAll('\n', ' ')})`);
}
