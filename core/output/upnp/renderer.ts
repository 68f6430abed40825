import { OnebitError } from '../../errors.ts';
import { capabilitiesOf, DSD_RATES, PCM_RATES } from '../native/capabilities.ts';
import { deviceGone } from '../native/device-errors.ts';
import type { Device, DeviceVolume, VolumeChange } from '../types.ts';
import { actionsIn, topVolumeIn, type Description, type Service } from './description.ts';
import { fetchXml } from './fetch-xml.ts';
import { callAction, isFault } from './soap.ts';
import { parseXml, type XmlNode } from './xml.ts';

const WAV_TYPES = ['audio/wav', 'audio/x-wav', 'audio/wave'];
const DSF_TYPES = ['audio/x-dsf', 'audio/dsf', 'audio/x-dsd', 'audio/dsd'];
/** UPnP does not say what its volume steps are. They are taken to span this. */
const ASSUMED_RANGE_DB = 60;
const VOLUME_FRESH_MS = 400;
const POLL_TIMEOUT_MS = 2500;
const MASTER = { InstanceID: 0, Channel: 'Master' };

export interface Report {
  state: string;
  uri: string;
  /** Whole seconds into the track, if it says. */
  seconds?: number;
}

function secondsOf(time: string): number | undefined {
  const [, hours, minutes, seconds] = /^\+?(\d{1,3}):(\d\d?):(\d\d?)/.exec(time) ?? [];
  return hours === undefined ? undefined : 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}

/** One UPnP renderer: what it takes, and the actions that drive it. */
export class Renderer {
  readonly id: string;
  readonly host: string;
  readonly mimeTypes: { wav: string; dsf?: string } = { wav: WAV_TYPES[0] };
  takesNext = true;
  /** It did not answer, and is not listed until it is found again. */
  isLost = false;
  readonly #description: Description;
  readonly #signal: AbortSignal;
  #topVolume = 100;
  #volume: { at: number; read: Promise<DeviceVolume | undefined> } | undefined;
  #lastVolume: DeviceVolume | undefined;

  static async examine(description: Description, signal: AbortSignal): Promise<Renderer> {
    const renderer = new Renderer(description, signal);
    const { transport, rendering, connections } = description;
    // Small devices serve one request at a time.
    const actions = actionsIn(await renderer.#describe(transport));
    renderer.takesNext = actions.length === 0 || actions.includes('SetNextAVTransportURI');
    renderer.#topVolume = topVolumeIn(await renderer.#describe(rendering));
    const info = connections && (await renderer.#call(connections, 'GetProtocolInfo', {}).catch(() => undefined));
    const types = (info?.('Sink') ?? '').split(',').map((entry) => entry.split(':')[2]?.trim().toLowerCase());
    renderer.mimeTypes.wav = WAV_TYPES.find((type) => types.includes(type)) ?? WAV_TYPES[0];
    renderer.mimeTypes.dsf = DSF_TYPES.find((type) => types.includes(type));
    await renderer.readVolume().catch(() => {});
    return renderer;
  }

  private constructor(description: Description, signal: AbortSignal) {
    this.id = `upnp:${description.udn}`;
    this.host = description.transport.controlUrl.hostname;
    this.#description = description;
    this.#signal = signal;
  }

  /** A renderer names no rates, so these are the ones that could be tried. The profile holds PCM lower. */
  get device(): Device {
    const { name, manufacturer } = this.#description;
    const [maxRate, bits] = /sonos/i.test(manufacturer) ? [48_000, 16] : [384_000, 24];
    const formats = PCM_RATES.filter((rate) => rate >= 44_100 && rate <= maxRate).map((rate) => ({ rate, bits }));
    const nativeDsdRates = this.mimeTypes.dsf ? DSD_RATES.filter((rate) => rate <= 512 * 48_000) : [];
    return {
      id: this.id,
      name,
      backend: 'upnp',
      address: this.host,
      ...capabilitiesOf(formats, [2], nativeDsdRates),
      link: 'network',
      busy: false,
      ...(this.#lastVolume && { ownVolume: this.#lastVolume }),
    };
  }

  transport(
    action: string,
    values: Record<string, string> = {},
    timeoutMs?: number,
  ): Promise<(name: string) => string> {
    return this.#call(this.#description.transport, action, { InstanceID: 0, ...values }, timeoutMs);
  }

  async state(): Promise<string> {
    return (await this.transport('GetTransportInfo', {}, POLL_TIMEOUT_MS))('CurrentTransportState').trim();
  }

  /** The state is asked last, so that a track which ends between the two questions is seen as stopped. */
  async report(): Promise<Report> {
    const position = await this.transport('GetPositionInfo', {}, POLL_TIMEOUT_MS).catch((error: unknown) =>
      isFault(error) ? () => '' : Promise.reject(error),
    );
    return { uri: position('TrackURI'), seconds: secondsOf(position('RelTime')), state: await this.state() };
  }

  /** It fails, and does not give an old answer, if a volume that could once be read cannot be read now. */
  readVolume(): Promise<DeviceVolume | undefined> {
    if (!this.#volume || performance.now() - this.#volume.at > VOLUME_FRESH_MS) {
      const volume = { at: Infinity, read: this.#askVolume().finally(() => (volume.at = performance.now())) };
      this.#volume = volume;
    }
    return this.#volume.read;
  }

  async setVolume({ db, muted }: VolumeChange): Promise<void> {
    const rendering = this.#description.rendering as Service;
    if (muted) await this.#call(rendering, 'SetMute', { ...MASTER, DesiredMute: 1 });
    if (db !== undefined) {
      const step = Math.floor(Math.max(0, 1 + db / ASSUMED_RANGE_DB) * this.#topVolume + 1e-6);
      await this.#call(rendering, 'SetVolume', { ...MASTER, DesiredVolume: step });
    }
    if (muted === false && this.#lastVolume?.muted)
      await this.#call(rendering, 'SetMute', { ...MASTER, DesiredMute: 0 });
    this.#volume = undefined;
  }

  async #askVolume(): Promise<DeviceVolume | undefined> {
    const { rendering, name } = this.#description;
    const ask = async (action: string, result: string): Promise<string> => {
      if (!rendering) return '';
      const answer = await this.#call(rendering, action, MASTER, POLL_TIMEOUT_MS).catch((error: unknown) =>
        isFault(error) ? () => '' : Promise.reject(error),
      );
      return answer(result).trim();
    };
    const step = await ask('GetVolume', 'CurrentVolume');
    if (!/^\d{1,5}$/.test(step)) {
      if (this.#lastVolume) throw new OnebitError('device-refused', `${name}: it no longer says what its volume is`);
      return undefined;
    }
    const share = Math.min(1, Number(step) / this.#topVolume);
    return (this.#lastVolume = {
      db: Math.round((share - 1) * ASSUMED_RANGE_DB * 1000) / 1000 + 0,
      muted: /^(1|true|yes)$/i.test(await ask('GetMute', 'CurrentMute')),
      minDb: -ASSUMED_RANGE_DB,
      percent: Math.floor(100 * share + 1e-6),
    });
  }

  async #describe(service: Service | undefined): Promise<XmlNode> {
    if (!service?.descriptionUrl) return undefined;
    return fetchXml(service.descriptionUrl, { signal: this.#signal })
      .then(({ bytes }) => parseXml(bytes))
      .catch(() => undefined);
  }

  async #call(
    service: Service,
    action: string,
    values: Record<string, string | number>,
    timeoutMs?: number,
  ): Promise<(name: string) => string> {
    const deviceName = this.#description.name;
    if (this.#signal.aborted) throw deviceGone(deviceName, 'network outputs have been switched off');
    return callAction({ deviceName, service, action, values, timeoutMs, signal: this.#signal });
  }
}
