import { describeRate } from '../../audio.ts';
import { BufferedSink } from '../native/buffered-sink.ts';
import { frameRateOf } from '../native/capabilities.ts';
import type { PcmEncoding } from '../native/capabilities.ts';
import { outwaitProbes, wireRefused } from '../native/device-errors.ts';
import type { CaptureFormat, Input, Platform } from '../native/platform.ts';
import { describePortAudio } from '../portaudio/library.ts';
import type { PortAudioStream } from '../portaudio/stream.ts';
import type { Device, Evidence, Sink, SinkOptions, Wire } from '../types.ts';
import { withConfiguration } from './configuration.ts';
import { DirectBuffer } from './direct-buffer.ts';
import { listEndpoints } from './endpoints.ts';
import { loadAlsa } from './library.ts';
import type { Alsa } from './library.ts';
import { isBusy, Pcm, S24_IN_32 } from './pcm.ts';
import type { AlsaFormat } from './pcm.ts';
import { openThroughPortAudio } from './portaudio-stream.ts';
import { AlsaSurveyor } from './survey.ts';
import { openInputPcm, takePcm } from './take-pcm.ts';
import { AlsaVolumes } from './volumes.ts';

const CAPTURE_BUFFER_SECONDS = 2;

function evidenceOf(device: Device, wire: Wire, format: AlsaFormat, isHardware: boolean): Evidence {
  const granted = `ALSA granted ${format.name} at exactly ${describeRate(frameRateOf(wire, format.encoding))}.`;
  if (isHardware)
    return {
      proved: [granted, 'Onebit has the hardware to itself, with no plug-in between.'],
      assumed: device.ownVolume ? [] : ['It shows Linux no volume control. One on the device itself cannot be seen.'],
    };
  const beyond =
    device.link === 'shared' || device.link === 'wireless'
      ? 'This ALSA plug-in may mix, resample or scale the audio.'
      : 'Onebit cannot see past this ALSA plug-in, and assumes that it passes the samples on unchanged.';
  return { proved: [granted], assumed: [beyond] };
}

/** Not through PortAudio, which opens every PCM on the computer as it starts, and so sets the DAC to 48 kHz. */
async function openSink(alsa: Alsa, device: Device, wire: Wire, { bufferSeconds }: SinkOptions): Promise<Sink> {
  const { name } = device;
  const { pcm, giveBack } = await takePcm(alsa, device);
  try {
    const choice = pcm.choose(wire);
    if (!choice) throw wireRefused(name, wire);
    const buffer = new DirectBuffer(alsa, pcm, choice, { name, wire, bufferSeconds, afterRelease: giveBack });
    return new BufferedSink(device, wire, buffer, evidenceOf(device, wire, choice.format, pcm.isHardware));
  } catch (error) {
    pcm.close();
    giveBack();
    throw error;
  }
}

async function probeBusy(alsa: Alsa, surveyor: AlsaSurveyor, device: Device): Promise<Device> {
  const { pcm, giveBack } = await takePcm(alsa, device);
  try {
    return surveyor.learn(device, pcm);
  } finally {
    pcm.close();
    giveBack();
  }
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
  const { pcm, address } = openInputPcm(alsa, input);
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
  const volumes = new AlsaVolumes(alsa);
  return {
    survey: () => surveyor.survey(),
    open: (device, wire, options) => openSink(alsa, device, wire, options),
    probeBusy: (device) => probeBusy(alsa, surveyor, device),
    readVolume: (device) => volumes.read(device),
    setVolume: (device, change) => volumes.set(device, change),
    listInputs: () => listInputs(alsa),
    openInput: (input, format) => outwaitProbes(() => openInput(alsa, input, format)),
    describe: () => ({ ALSA: `libasound ${alsa.asoundlib_version()}`, PortAudio: describePortAudio() }),
  };
}
