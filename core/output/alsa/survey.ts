import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { UNKNOWN_CAPABILITIES } from '../native/capabilities.ts';
import type { Capabilities } from '../native/capabilities.ts';
import type { MixerFormat, Survey } from '../native/platform.ts';
import type { Device } from '../types.ts';
import { Configuration } from './configuration.ts';
import { listEndpoints } from './endpoints.ts';
import type { Endpoint } from './endpoints.ts';
import type { Alsa } from './library.ts';
import { isBusy, Pcm } from './pcm.ts';

/** Connecting to a sound server is slow, and wakes a Bluetooth link, so it is seldom repeated. */
const SERVER_RECHECK_MS = 30_000;
/** Longer than another program's probe holds a device. */
const SECOND_TRY_MS = 50;

const DEFAULT_ID = 'default';
/** It is never opened to be probed, as that would set its card's rate. */
const STOCK_MIXER: MixerFormat = { rates: [48000], bits: 24, channels: 2 };

interface Finding {
  present: boolean;
  busy: boolean;
  isHardware: boolean;
  capabilities?: Capabilities;
  at: number;
}

function mixerFormat({ rates, bits, channels }: Capabilities): MixerFormat {
  const usable = rates.filter((rate) => rate >= 44100 && rate <= 192000);
  return {
    rates: usable.length > 0 ? usable : [48000],
    bits: bits.some((depth) => depth >= 24) ? 24 : 16,
    channels: channels.length === 0 || channels.includes(2) ? 2 : channels[0],
  };
}

/** Lists ALSA's outputs again and again, probing each only when it first appears. */
export class AlsaSurveyor {
  readonly #alsa: Alsa;
  #findings = new Map<string, Finding>();
  #lastEndpoints = '';
  readonly #handedOver = new Map<string, Capabilities>();

  constructor(alsa: Alsa) {
    this.#alsa = alsa;
  }

  async survey(): Promise<Survey> {
    const configuration = new Configuration(this.#alsa);
    try {
      const endpoints = listEndpoints(this.#alsa, configuration, 'output');
      const ids = endpoints.map(({ id }) => id).join('\n');
      const plugged = ids !== this.#lastEndpoints;
      const findings = new Map<string, Finding>();
      const defaultKind = configuration.defaultKind();
      const defaultPcm = { id: DEFAULT_ID, name: 'default', address: 'default', link: configuration.linkOf('default') };
      for (const endpoint of defaultKind === 'defined' ? [...endpoints, defaultPcm] : endpoints)
        findings.set(endpoint.id, await this.#examine(configuration, endpoint, plugged));
      this.#findings = findings;
      this.#lastEndpoints = ids;
      const system = findings.get(DEFAULT_ID);
      const stock =
        defaultKind === 'stock' && endpoints.some(({ link }) => link === 'direct') ? STOCK_MIXER : undefined;
      return {
        devices: endpoints.flatMap((endpoint) => this.#asDevice(endpoint) ?? []),
        mixer: system?.present ? mixerFormat(system.capabilities ?? UNKNOWN_CAPABILITIES) : stock,
      };
    } finally {
      configuration.free();
    }
  }

  /** Probes a device that was busy whenever it was looked at, now that it has been handed over. */
  learn(device: Device, pcm: Pcm): Device {
    const capabilities = pcm.capabilities();
    this.#handedOver.set(device.id, capabilities);
    return { ...device, ...capabilities, link: pcm.isHardware ? 'direct' : device.link, busy: false };
  }

  async #examine(
    configuration: Configuration,
    endpoint: Endpoint,
    plugged: boolean,
    isSecondTry = false,
  ): Promise<Finding> {
    const last = this.#findings.get(endpoint.id);
    const at = performance.now();
    const isServer = endpoint.link === 'shared' || endpoint.link === 'wireless';
    if (endpoint.busy || (endpoint.busy === false && last?.capabilities))
      return { ...last, present: true, busy: endpoint.busy, isHardware: true, at };
    if (isServer && last && !last.busy && !plugged) {
      const staysPut = last.present && endpoint.link === 'shared';
      if (staysPut || at - last.at < SERVER_RECHECK_MS) return last;
    }

    await nextTurn();
    // An exclusive PCM is opened and closed in one turn, so that a busy main thread cannot hold it.
    const pcm = isServer
      ? await Pcm.openInBackground(this.#alsa, configuration, endpoint.address)
      : Pcm.open(this.#alsa, configuration, endpoint.address, 'output');
    if (typeof pcm === 'number' && isBusy(pcm) && !last?.present && !isSecondTry) {
      await sleep(SECOND_TRY_MS);
      return this.#examine(configuration, endpoint, plugged, true);
    }
    if (typeof pcm === 'number')
      return isBusy(pcm)
        ? { isHardware: false, ...last, present: true, busy: true, at }
        : { present: false, busy: false, isHardware: false, at };
    try {
      const capabilities = last?.capabilities ?? pcm.capabilities();
      return { present: true, busy: false, isHardware: pcm.isHardware, capabilities, at };
    } finally {
      pcm.close();
    }
  }

  #asDevice({ id, name, address, link }: Endpoint): Device | undefined {
    const finding = this.#findings.get(id);
    if (!finding?.present) return undefined;
    const capabilities = finding.capabilities ?? this.#handedOver.get(id) ?? UNKNOWN_CAPABILITIES;
    const untouched = link === 'direct' || link === 'plugin';
    return {
      id,
      name,
      backend: 'alsa',
      address,
      ...capabilities,
      nativeDsdRates: untouched ? capabilities.nativeDsdRates : [],
      link: untouched ? (finding.isHardware ? 'direct' : 'plugin') : link,
      busy: finding.busy,
    };
  }
}
