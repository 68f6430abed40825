import { describeRate } from '../../audio.ts';
import { BufferedSink } from '../native/buffered-sink.ts';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { frameRateOf } from '../native/capabilities.ts';
import type { PcmEncoding } from '../native/capabilities.ts';
import { deviceGone, outwaitProbes, wireRefused } from '../native/device-errors.ts';
import { portAudioFile } from '../native/naudiodon-files.ts';
import type { CaptureFormat, Input, Platform } from '../native/platform.ts';
import { describePortAudio } from '../portaudio/library.ts';
import type { PortAudioStream } from '../portaudio/stream.ts';
import type { Device, Evidence, Sink, SinkOptions, Wire } from '../types.ts';
import { Configuration } from './configuration.ts';
import { DirectBuffer } from './direct-buffer.ts';
import { listEndpoints } from './endpoints.ts';
import { loadAlsa } from './library.ts';
import type { Alsa, Direction } from './library.ts';
import { isBusy, openFailure, Pcm, S24_IN_32 } from './pcm.ts';
import type { AlsaFormat } from './pcm.ts';
import { openThroughPortAudio } from './portaudio-stream.ts';
import { AlsaSurveyor } from './survey.ts';

const CAPTURE_BUFFER_SECONDS = 2;

function withConfiguration<T>(alsa: Alsa, work: (configuration: Configuration) => T): T {
  const configuration = new Configuration(alsa);
  try {
    return work(configuration);
  } finally {
    configuration.free();
  }
}

/** Finds the device by its id, since its old address may by now lead to another card. */
function openById(alsa: Alsa, { id, name }: Input, direction: Direction): { pcm: Pcm; address: string } {
  return withConfiguration(alsa, (configuration) => {
    const address = listEndpoints(alsa, configuration, direction).find((endpoint) => endpoint.id === id)?.address;
    if (address === undefined) throw deviceGone(name);
    const pcm = Pcm.open(alsa, configuration, address, direction);
    if (typeof pcm === 'number') throw openFailure(name, pcm);
    return { pcm, address };
  });
}

function evidenceOf(device: Device, wire: Wire, format: AlsaFormat, isHardware: boolean): Evidence {
  const granted = `ALSA granted ${format.name} at exactly ${describeRate(frameRateOf(wire, format.encoding))}.`;
  if (isHardware)
    return {
      proved: [granted, 'Onebit has the hardware to itself, with no plug-in between.'],
      assumed: ["The device's own volume control, if it has one, leaves the samples alone."],
    };
  const beyond =
    device.link === 'shared' || device.link === 'wireless'
      ? 'This ALSA plug-in may mix, resample or scale the audio.'
      : 'Onebit cannot see past this ALSA plug-in, and assumes that it passes the samples on unchanged.';
  return { proved: [granted], assumed: [beyond] };
}

function startedBuffer(stream: PortAudioStream): Promise<DeviceBuffer> {
  return stream.orClose(() => {
    // This only prepares the PCM. It starts once a period has been written.
    stream.start();
    return {
      encoding: stream.encoding,
      frames: stream.writeAvailable(),
      room: () => stream.writeAvailable(),
      put: (bytes, frames) => stream.write(bytes, frames),
      release: () => stream.close(),
    };
  });
}

async function openSink(alsa: Alsa, device: Device, wire: Wire, { bufferSeconds }: SinkOptions): Promise<Sink> {
  const { name } = device;
  const { pcm, address } = openById(alsa, device, 'output');
  const choice = pcm.choose(wire);
  if (!choice) {
    pcm.close();
    throw wireRefused(name, wire);
  }
  const evidence = evidenceOf(device, wire, choice.format, pcm.isHardware);
  if (wire.mode === 'native' || choice.format === S24_IN_32 || !portAudioFile()) {
    try {
      return new BufferedSink(
        device,
        wire,
        new DirectBuffer(alsa, pcm, choice, { name, wire, bufferSeconds }),
        evidence,
      );
    } catch (error) {
      pcm.close();
      throw error;
    }
  }
  pcm.close();
  // PortAudio converts only where the device lacks the format that it is given, and this one was just found there.
  const stream = await openThroughPortAudio(alsa, address, {
    name,
    direction: 'output',
    rate: wire.rate,
    channels: wire.channels,
    encoding: choice.format.encoding as PcmEncoding,
    latencySeconds: bufferSeconds,
  });
  return new BufferedSink(device, wire, await startedBuffer(stream), evidence);
}

function listInputs(alsa: Alsa): Input[] {
  return withConfiguration(alsa, (configuration) =>
    listEndpoints(alsa, configuration, 'input')
      .filter(({ address, link }) => {
        if (link === 'direct') return true;
        const pcm = Pcm.open(alsa, configuration, address, 'input');
        if (typeof pcm === 'number') return isBusy(pcm);
        pcm.close();
        return true;
      })
      .map(({ id, name }) => ({ id, name })),
  );
}

function openInput(alsa: Alsa, input: Input, format: CaptureFormat): Promise<PortAudioStream> {
  const { pcm, address } = openById(alsa, input, 'input');
  const wire = (bits: number): Wire => ({ mode: 'pcm', ...format, bits });
  const deepest = (pcm.choose(wire(32)) ?? pcm.choose(wire(24)) ?? pcm.choose(wire(16)))?.format;
  pcm.close();
  if (!deepest || deepest === S24_IN_32) throw wireRefused(input.name, wire(24));
  return openThroughPortAudio(alsa, address, {
    name: input.name,
    direction: 'input',
    ...format,
    encoding: deepest.encoding as PcmEncoding,
    latencySeconds: CAPTURE_BUFFER_SECONDS,
  });
}

export function createLinuxPlatform(): Platform | undefined {
  const alsa = loadAlsa();
  if (!alsa) return undefined;
  const surveyor = new AlsaSurveyor(alsa);
  return {
    survey: () => surveyor.survey(),
    open: (device, wire, options) => outwaitProbes(() => openSink(alsa, device, wire, options)),
    listInputs: () => listInputs(alsa),
    openInput: (input, format) => outwaitProbes(() => openInput(alsa, input, format)),
    describe: () => ({ ALSA: `libasound ${alsa.asoundlib_version()}`, PortAudio: describePortAudio() }),
  };
}
