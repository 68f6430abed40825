import { blockingFeed, nativeFeed, type Feed } from '../drain/feeds.ts';
import type { LastRing } from '../drain/last-ring.ts';
import { DRAIN_FILES, loadDrain } from '../drain/library.ts';
import type { Driver, MacLibraries, Outlet, StreamOrder } from '../driver-host/protocol.ts';
import { deviceBusy, deviceGone } from '../native/device-errors.ts';
import { loadPortAudio } from '../portaudio/library.ts';
import type { PortAudioStream } from '../portaudio/stream.ts';
import { channelPlaces } from './channel-places.ts';
import { Claim } from './claim.ts';
import { defaultOutput, findDevice, fixedLatency, hogOwner, listDevices, NOT_HOGGED } from './devices.ts';
import type { HalDevice } from './devices.ts';
import { loadHal, type Hal } from './hal.ts';
import { restoreAbandonedSettings } from './saved-settings.ts';
import { openStream } from './stream.ts';

/** What the HAL is asked to take at once. A device may grant less. */
const PERIOD_SECONDS = 0.02;
const SHARED = { proved: [], assumed: ['macOS may mix, resample or compress the audio on this link.'] };

/** PortAudio's blocking ring starts full of zeros, so it has room only once the stream runs. */
function startingBlockingFeed(ring: LastRing, stream: PortAudioStream, frames: number): Feed {
  let isStarted = false;
  return blockingFeed(ring, {
    encoding: stream.encoding,
    frames,
    room() {
      if (!isStarted) stream.start();
      isStarted = true;
      return stream.writeAvailable();
    },
    put: (bytes, frames) => stream.write(bytes, frames),
  });
}

/** CoreAudio, inside the driver host. Hog mode belongs to that process, and dies with it. */
export class MacDriver implements Driver {
  readonly #libraries: MacLibraries;
  readonly #hal: Hal;
  #claim: Claim | undefined;

  constructor(libraries: MacLibraries) {
    this.#libraries = libraries;
    this.#hal = loadHal(libraries.coreAudio, libraries.coreFoundation);
  }

  async open(order: StreamOrder, ring: LastRing): Promise<Outlet> {
    const [hal, { wire }] = [this.#hal, order];
    const device = this.#find(order);
    const places = channelPlaces(hal, device.object, wire);
    const claim = await this.#claimFor(order, device, Math.max(...places) + 1);
    const drain = loadDrain(this.#libraries.drain ?? DRAIN_FILES.mac);
    const fixedFrames = fixedLatency(hal, device);
    const stream = await openStream(hal, loadPortAudio(this.#libraries.portAudio), device, {
      direction: 'output',
      rate: wire.rate,
      channels: wire.channels,
      places,
      isExact: claim !== undefined,
      // PortAudio takes what the device holds off this, and Bluetooth would be left its smallest buffer.
      // A blocking ring comes out between two and four times as long.
      latencySeconds: fixedFrames / wire.rate + (drain ? PERIOD_SECONDS : order.bufferSeconds / 6),
      callback: drain ? { address: drain, data: ring.header, frames: 0 } : undefined,
    });
    const verify = (): void => {
      if (!hal.integer([device.object, 'livn'])) throw deviceGone(order.device.name);
      claim?.verify(wire);
    };
    await stream.orClose(verify);
    const periodFrames = hal.integer([device.object, 'fsiz', 'outp']) ?? 0;
    const latencyFrames = Math.round(stream.latencySeconds() * wire.rate);
    return {
      ...(drain
        ? nativeFeed(ring, stream)
        : startingBlockingFeed(ring, stream, latencyFrames - fixedFrames - periodFrames)),
      periodFrames,
      latencyFrames,
      evidence: claim?.evidence(wire) ?? SHARED,
      verify,
      hasMoved:
        order.device.backend === 'system' ? () => (defaultOutput(hal) ?? device.object) !== device.object : undefined,
      close: () => stream.close(),
    };
  }

  async release(): Promise<void> {
    const claim = this.#claim;
    this.#claim = undefined;
    await claim?.release();
  }

  restore(dataFolder: string): Promise<void> {
    return restoreAbandonedSettings(this.#hal, dataFolder);
  }

  #find({ device }: StreamOrder): HalDevice {
    if (device.backend !== 'system') return findDevice(this.#hal, device, 'outp');
    const found = listDevices(this.#hal, 'outp').find(({ object }) => object === defaultOutput(this.#hal));
    if (!found) throw deviceGone(device.name, 'the system has no default output');
    return found;
  }

  /** The claim of the stream before is kept, so that a change of rate neither relocks twice nor lets another in. */
  async #claimFor(order: StreamOrder, device: HalDevice, channels: number): Promise<Claim | undefined> {
    const isExclusive = order.device.link === 'direct';
    if (!isExclusive || this.#claim?.device.object !== device.object) await this.release();
    const owner = hogOwner(this.#hal, device.object) ?? NOT_HOGGED;
    if (owner !== NOT_HOGGED && owner !== process.pid) throw deviceBusy(order.device.name);
    if (!isExclusive) return undefined;
    this.#claim ??= new Claim(this.#hal, device, order.dataFolder);
    await this.#claim.take(order.wire, channels, { hog: !order.isRecording });
    return this.#claim;
  }
}
