import koffi from 'koffi';
import { deviceGone } from '../native/device-errors.ts';
import { loadPortAudio } from '../portaudio/library.ts';
import { PortAudioStream } from '../portaudio/stream.ts';
import type { StreamRequest } from '../portaudio/stream.ts';
import { periodsIn } from './direct-buffer.ts';
import type { Alsa } from './library.ts';

const HOST_API_ALSA = 8;
/** The device is named in the stream info, so PortAudio's list, and its fall-back to a default, play no part. */
const DEVICE_BY_NAME = -2;
/** What PortAudio says when ALSA cannot open a PCM for any reason but that it is busy. */
const BAD_DEVICE_COMBINATION = -9993;

/** Initialising opens every PCM on the computer, so it is done once. Opening by name needs no fresh list. */
let isKeptInitialised = false;

export async function openThroughPortAudio(
  alsa: Alsa,
  address: string,
  request: Omit<StreamRequest, 'hostApiType' | 'hostInfo' | 'locate'>,
): Promise<PortAudioStream> {
  const portAudio = loadPortAudio();
  const text = Buffer.from(`${address}\0`);
  const deviceString: bigint = koffi.alloc('uint8', text.length);
  koffi.encode(deviceString, 'uint8', text, text.length);
  // PaAlsaStreamInfo: size, host API, version, device string.
  const hostInfo = new Uint8Array(BigUint64Array.of(32n, BigInt(HOST_API_ALSA), 1n, deviceString).buffer);
  const periods = periodsIn(request.latencySeconds);
  try {
    return await PortAudioStream.open(portAudio, {
      ...request,
      // PortAudio adds one period to the latency that it is asked for.
      latencySeconds: request.latencySeconds * (periods / (periods + 1)),
      hostApiType: HOST_API_ALSA,
      hostInfo,
      locate: () => {
        isKeptInitialised ||= portAudio.initialize() === 0;
        // PortAudio must find the same definitions as were just probed, though the user may have edited them.
        alsa.config_update_free_global();
        portAudio.handle.func('int PaAlsa_SetNumPeriods(int)')(periods);
        return DEVICE_BY_NAME;
      },
      explain: (code) => (code === BAD_DEVICE_COMBINATION ? deviceGone(request.name) : undefined),
    });
  } finally {
    koffi.free(deviceString);
  }
}
