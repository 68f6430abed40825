import { constants } from 'node:os';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { frameRateOf } from '../native/capabilities.ts';
import { deviceGone, deviceRefused, describeWire } from '../native/device-errors.ts';
import type { SampleEncoding, Wire } from '../types.ts';
import type { Alsa } from './library.ts';
import { S24_IN_32 } from './pcm.ts';
import type { AlsaFormat, Pcm } from './pcm.ts';

const READ_WRITE_INTERLEAVED = 3;
const STATE_RUNNING = 3;
const STATE_XRUN = 4;
const UNDERRUN = -constants.errno.EPIPE;

/** A card's position may move only once a period, so periods stay short however long the buffer is. */
export function periodsIn(bufferSeconds: number): number {
  return Math.max(4, Math.round(bufferSeconds / 0.025));
}

function lowAligned(bytes: Uint8Array): Uint8Array {
  const samples = new Int32Array(new Uint8Array(bytes).buffer);
  for (let at = 0; at < samples.length; at++) samples[at] >>= 8;
  return new Uint8Array(samples.buffer);
}

interface BufferRequest {
  name: string;
  wire: Wire;
  bufferSeconds: number;
  afterRelease: () => void;
}

/** Writes through libasound itself. ALSA starts at the first write. */
export class DirectBuffer implements DeviceBuffer {
  readonly encoding: SampleEncoding;
  readonly frames: number;
  readonly #alsa: Alsa;
  readonly #pcm: Pcm;
  readonly #name: string;
  readonly #format: AlsaFormat;
  readonly #afterRelease: () => void;

  constructor(
    alsa: Alsa,
    pcm: Pcm,
    { format, parameters }: { format: AlsaFormat; parameters: Buffer },
    { name, wire, bufferSeconds, afterRelease }: BufferRequest,
  ) {
    const check = (code: number): void => {
      if (code < 0) throw deviceRefused(name, `it would not start ${describeWire(wire)} (${alsa.strerror(code)})`);
    };
    const frames = [Math.round(bufferSeconds * frameRateOf(wire, format.encoding))];
    check(alsa.pcm_hw_params_set_access(pcm.handle, parameters, READ_WRITE_INTERLEAVED));
    check(alsa.pcm_hw_params_set_buffer_size_near(pcm.handle, parameters, frames));
    const period = [Math.round(frames[0] / periodsIn(bufferSeconds))];
    check(alsa.pcm_hw_params_set_period_size_near(pcm.handle, parameters, period, null));
    check(alsa.pcm_hw_params(pcm.handle, parameters));
    check(alsa.pcm_hw_params_get_buffer_size(parameters, frames));
    this.encoding = format.encoding;
    this.frames = frames[0];
    this.#alsa = alsa;
    this.#pcm = pcm;
    this.#name = name;
    this.#format = format;
    this.#afterRelease = afterRelease;
  }

  room(): number {
    const room: number = this.#alsa.pcm_avail(this.#pcm.handle);
    // It is taking audio. Any trouble that has only just begun will show in the write.
    if (room > 0 && room < this.frames) return room;
    const state: number = this.#alsa.pcm_state(this.#pcm.handle);
    if (room === UNDERRUN || state === STATE_XRUN) return this.frames;
    if (room < 0 || state > STATE_RUNNING) throw this.#lost();
    return room;
  }

  put(bytes: Uint8Array, frames: number): boolean {
    const samples = this.#format === S24_IN_32 ? lowAligned(bytes) : bytes;
    let ranDry = false;
    // The caller keeps within the room, so only an underrun in mid-write can cut a write short.
    for (let done = 0; done < frames;) {
      const rest = done === 0 ? samples : samples.subarray((samples.length / frames) * done);
      const written: number = this.#alsa.pcm_writei(this.#pcm.handle, rest, frames - done);
      if (written > 0) done += written;
      else if (written === UNDERRUN && this.#alsa.pcm_prepare(this.#pcm.handle) === 0) ranDry = true;
      else throw this.#lost();
    }
    return ranDry;
  }

  async release(): Promise<void> {
    this.#pcm.close();
    this.#afterRelease();
  }

  #lost(): Error {
    return deviceGone(this.#name, 'it was unplugged or has stopped answering');
  }
}
