import { describeRate } from '../../audio.ts';
import { blockingFeed, nativeFeed } from '../drain/feeds.ts';
import type { LastRing } from '../drain/last-ring.ts';
import { DRAIN_FILES, loadDrain } from '../drain/library.ts';
import type { Driver, Outlet, StreamOrder } from '../driver-host/protocol.ts';
import { deviceGone, outwaitProbes } from '../native/device-errors.ts';
import type { PortAudioStream } from '../portaudio/stream.ts';
import type { Evidence } from '../types.ts';
import { blockingBuffer } from './blocking-buffer.ts';
import { defaultOutputAddress } from './endpoints.ts';
import { findEndpoint, openExclusive, openShared, type WasapiRequest } from './stream.ts';

/** How often PortAudio's thread tops the device's buffer up. */
const PERIOD_SECONDS = 0.01;

interface OpenStream {
  stream: PortAudioStream;
  containerBits: number;
  evidence: Evidence;
}

async function openBypassingMixer(request: WasapiRequest): Promise<OpenStream> {
  const { stream, format } = await openExclusive(request);
  const granted = `${format.bits}-bit integers at ${describeRate(format.rate)}`;
  const evidence = {
    proved: ['WASAPI exclusive mode bypasses the Windows mixer.', `The open stream reports ${granted}.`],
    assumed: ['The driver leaves the samples alone.'],
  };
  return { stream, containerBits: format.containerBits, evidence };
}

async function openIntoMixer(request: WasapiRequest): Promise<OpenStream> {
  const evidence = { proved: [], assumed: ['Windows may resample the audio, scale it and mix it with other sounds.'] };
  return { stream: await openShared(request), containerBits: 32, evidence };
}

async function open({ device, wire, bufferSeconds }: StreamOrder, ring: LastRing): Promise<Outlet> {
  const { name } = device;
  const isSystem = device.backend === 'system';
  const address = isSystem ? defaultOutputAddress() : findEndpoint(device, 'output');
  if (address === undefined) throw deviceGone(name, 'the system has no default output');
  const drain = loadDrain(DRAIN_FILES.windows);
  const periodFrames = Math.round(PERIOD_SECONDS * wire.rate);
  const { stream, containerBits, evidence } = await (device.link === 'direct' ? openBypassingMixer : openIntoMixer)({
    name,
    address,
    wire,
    direction: 'output',
    // A blocking stream is topped up by JavaScript, which needs more slack.
    latencySeconds: bufferSeconds / (drain ? 4 : 2),
    callback: drain ? { address: drain, data: ring.header, frames: periodFrames } : undefined,
  });
  return stream.orClose(() => {
    const buffer = drain ? undefined : blockingBuffer(name, stream, containerBits);
    return {
      ...(buffer ? blockingFeed(ring, buffer) : nativeFeed(ring, stream)),
      periodFrames,
      latencyFrames: buffer?.frames ?? Math.round(stream.latencySeconds() * wire.rate),
      evidence,
      hasMoved: isSystem ? () => (defaultOutputAddress() ?? address) !== address : undefined,
      close: () => stream.close(),
    };
  });
}

/** WASAPI, inside the driver host. It changes no setting, so there is nothing to put back. */
export const wasapiDriver: Driver = { open: (order, ring) => outwaitProbes(() => open(order, ring)) };
