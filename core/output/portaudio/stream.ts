import koffi from 'koffi';
import { describeRate } from '../../audio.ts';
import type { OnebitError } from '../../errors.ts';
import type { PcmEncoding } from '../native/capabilities.ts';
import { deviceBusy, deviceGone, deviceRefused } from '../native/device-errors.ts';
import { withLock } from '../native/process-lock.ts';
import { quietly } from '../native/quiet.ts';
import { closeWhateverItsState, HIGHEST_PUBLIC_RATE, openAtAnyRate } from './internals.ts';
import type { PortAudio } from './library.ts';

const SAMPLE_FORMATS: Record<PcmEncoding, number> = { s32: 2, s24: 4, s16: 8 };
const CLIP_OFF_DITHER_OFF = 3;

const HOST_ERROR = -9999;
const DEVICE_UNAVAILABLE = -9985;
const INPUT_OVERFLOWED = -9981;
const OUTPUT_UNDERFLOWED = -9980;

/** PortAudio's initialise count and its list of streams belong to the process, and it does not guard them. */
const LOCK = 'portaudio';

export interface StreamRequest {
  /** The device's name, for messages. */
  name: string;
  direction: 'output' | 'input';
  rate: number;
  channels: number;
  encoding: PcmEncoding;
  latencySeconds: number;
  hostApiType: number;
  /** The host API's own stream-info struct. */
  hostInfo: Uint8Array;
  /** A native callback, with its data and the frames that it is to be asked for. Without one the stream is blocking. */
  callback?: { address: bigint; data: BigUint64Array; frames: number };
  /** Gives PortAudio's index of the device. It is called once PortAudio has listed them. */
  locate(): number;
  /** Words a failure to open, where the host API's reason says more than PortAudio's code. */
  explain?(code: number): OnebitError | undefined;
}

function openFailure(portAudio: PortAudio, request: StreamRequest, code: number): OnebitError {
  const explained = request.explain?.(code);
  if (explained) return explained;
  if (code === DEVICE_UNAVAILABLE) return deviceBusy(request.name);
  const reason = (code === HOST_ERROR && portAudio.hostError().text) || portAudio.errorText(code);
  return deviceRefused(request.name, `it would not open at ${describeRate(request.rate)} (${reason})`);
}

function openHandle(portAudio: PortAudio, request: StreamRequest): bigint {
  // A pointer inside a struct must lead to memory that the collector cannot move.
  const hostInfo: bigint = koffi.alloc('uint8', request.hostInfo.length);
  try {
    koffi.encode(hostInfo, 'uint8', request.hostInfo, request.hostInfo.length);
    const parameters = {
      device: request.locate(),
      channelCount: request.channels,
      sampleFormat: SAMPLE_FORMATS[request.encoding],
      suggestedLatency: request.latencySeconds,
      hostApiSpecificStreamInfo: hostInfo,
    };
    const [input, output] = request.direction === 'input' ? [parameters, null] : [null, parameters];
    const stream: (bigint | null)[] = [null];
    const { address = null, data = null, frames = 0 } = request.callback ?? {};
    const given = [stream, input, output, request.rate, frames, CLIP_OFF_DITHER_OFF, address, data] as const;
    const code =
      request.rate > HIGHEST_PUBLIC_RATE
        ? openAtAnyRate(portAudio, request.hostApiType, ...given)
        : portAudio.openStream(...given);
    if (code < 0 || !stream[0]) throw openFailure(portAudio, request, code);
    return stream[0];
  } finally {
    koffi.free(hostInfo);
  }
}

/** A stream that, if it is a blocking one, is never asked for more than it has ready, so that no call waits. */
export class PortAudioStream {
  readonly handle: bigint;
  readonly encoding: PcmEncoding;
  readonly #portAudio: PortAudio;
  readonly #name: string;

  private constructor(portAudio: PortAudio, request: StreamRequest) {
    this.#portAudio = portAudio;
    this.#name = request.name;
    this.encoding = request.encoding;
    this.handle = openHandle(portAudio, request);
  }

  /** Each stream initialises PortAudio for its own life, as the list of devices is made only when the count leaves 0. */
  static async open(portAudio: PortAudio, request: StreamRequest): Promise<PortAudioStream> {
    const stream = await withLock(LOCK, () =>
      quietly(() => {
        const code = portAudio.initialize();
        if (code < 0) throw deviceRefused(request.name, `PortAudio did not start (${portAudio.errorText(code)})`);
        try {
          return new PortAudioStream(portAudio, request);
        } catch (error) {
          portAudio.terminate();
          throw error;
        }
      }),
    );
    // PortAudio settles for a rate that is near.
    const { sampleRate } = portAudio.streamInfo(stream.handle);
    if (Math.round(sampleRate) === request.rate) return stream;
    await stream.close();
    throw deviceRefused(request.name, `it opened at ${describeRate(sampleRate)}, not ${describeRate(request.rate)}`);
  }

  /** Runs the steps that follow opening, and closes the stream if one fails. */
  async orClose<T>(steps: () => T): Promise<T> {
    try {
      return steps();
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  start(): void {
    this.#checked(() => this.#portAudio.startStream(this.handle));
  }

  /** From PortAudio's taking a frame to its being heard. */
  latencySeconds(): number {
    return this.#portAudio.streamInfo(this.handle).outputLatency;
  }

  checkActive(): void {
    this.#checked(() => (this.#portAudio.isActive(this.handle) === 1 ? 0 : DEVICE_UNAVAILABLE));
  }

  writeAvailable(): number {
    return this.#checked(() => this.#portAudio.writeAvailable(this.handle));
  }

  /** True if the device has run dry since the last write. */
  write(bytes: Uint8Array, frames: number): boolean {
    return this.#checked(() => this.#portAudio.write(this.handle, bytes, frames)) === OUTPUT_UNDERFLOWED;
  }

  readAvailable(): number {
    return this.#checked(() => this.#portAudio.readAvailable(this.handle));
  }

  /** True if frames have been lost since the last read. */
  read(bytes: Uint8Array, frames: number): boolean {
    return this.#checked(() => this.#portAudio.read(this.handle, bytes, frames)) === INPUT_OVERFLOWED;
  }

  close(): Promise<void> {
    return withLock(LOCK, () =>
      quietly(() => {
        closeWhateverItsState(this.#portAudio, this.handle);
        this.#portAudio.terminate();
      }),
    );
  }

  #checked(call: () => number): number {
    const result = quietly(call);
    if (result >= 0 || result === OUTPUT_UNDERFLOWED || result === INPUT_OVERFLOWED) return result;
    throw deviceGone(this.#name, 'it was unplugged or has stopped answering');
  }
}
