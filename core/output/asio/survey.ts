import { setTimeout as sleep } from 'node:timers/promises';
import { UNKNOWN_CAPABILITIES, type Capabilities } from '../native/capabilities.ts';
import { deviceGone } from '../native/device-errors.ts';
import { takeLock } from '../native/process-lock.ts';
import type { Device } from '../types.ts';
import type { AsioDriver } from './registry.ts';

/** Loading a driver can upset a stream on the same hardware. Streams share this lock, and a probe needs it alone. */
export const STREAMS_LOCK = 'windows-streams';

/** Drivers that have no hardware of their own. The first kind plays through the Windows mixer or one of its own. */
const MIXING_DRIVERS =
  /FL Studio|Generic Low Latency|Steinberg built-in|Voicemeeter|FlexASIO|JackRouter|ReaRoute|Magix/i;
const WRAPPING_DRIVERS = /ASIO4ALL|ASIO2WASAPI/i;

/** A probe that takes longer goes on in the background, and holds up neither the list nor a stream. */
const PATIENCE_MS = 1500;
/** The wait doubles each time, since the driver of a device that was sold long ago fails for ever. */
const FIRST_RETRY_MS = 4000;
const LONGEST_RETRY_MS = 600_000;

interface Findings {
  driver: AsioDriver;
  capabilities?: Capabilities;
  /** Why the last probe failed. */
  failure?: unknown;
  probing?: Promise<void>;
  dueAt: number;
  retryMs: number;
}

function asDevice({ driver: { name, classId }, capabilities }: Findings): Device {
  return {
    id: `asio:${classId}`,
    name: /asio/i.test(name) ? name : `${name} (ASIO)`,
    backend: 'asio',
    address: classId,
    ...(capabilities ?? UNKNOWN_CAPABILITIES),
    link: MIXING_DRIVERS.test(name) ? 'shared' : WRAPPING_DRIVERS.test(name) ? 'plugin' : 'direct',
    busy: !capabilities,
  };
}

/** Its timer also keeps the thread alive, which a probe alone does not. */
async function waitAtMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, sleep(milliseconds, undefined, { signal: done.signal }).catch(() => {})]);
  done.abort();
}

/**
 * ASIO has no hot-plug notice. Drivers are probed, while nothing plays, when Windows' own outputs change, and again
 * after a failure. One that has yet to answer for the first time is listed as busy.
 */
export class AsioSurveyor {
  readonly #probe: (driver: AsioDriver) => Promise<Capabilities>;
  #findings: Findings[] = [];
  #windowsOutputs: string | undefined;

  constructor(probe: (driver: AsioDriver) => Promise<Capabilities>) {
    this.#probe = probe;
  }

  async survey(drivers: AsioDriver[], windowsOutputs: string): Promise<Device[]> {
    const afresh = { dueAt: 0, retryMs: FIRST_RETRY_MS };
    this.#findings = drivers.map(
      (driver) => this.#findings.find((it) => it.driver.classId === driver.classId) ?? { driver, ...afresh },
    );
    if (windowsOutputs !== this.#windowsOutputs) for (const findings of this.#findings) Object.assign(findings, afresh);
    this.#windowsOutputs = windowsOutputs;
    const due = this.#findings.filter(({ dueAt, probing }) => !probing && dueAt <= performance.now());
    const unlock = due.length > 0 ? await takeLock(STREAMS_LOCK, { ifAvailable: true }) : undefined;
    // In turn, as two drivers may lead to one device.
    if (unlock) for (const findings of due) await waitAtMost(PATIENCE_MS, this.#start(findings));
    unlock?.();
    return this.#findings.filter(({ capabilities, failure }) => capabilities ?? !failure).map(asDevice);
  }

  /** For a driver that the listener has chosen before it has answered. */
  async awaitProbe({ address, name }: Device): Promise<Device> {
    const findings = this.#findings.find(({ driver }) => driver.classId === address);
    if (findings && !findings.capabilities) await waitAtMost(LONGEST_RETRY_MS, this.#start(findings));
    if (!findings?.capabilities) throw findings?.failure ?? deviceGone(name);
    return { ...asDevice(findings), name };
  }

  #start(findings: Findings): Promise<void> {
    return (findings.probing ??= this.#probe(findings.driver)
      .then(
        (capabilities) => ({ capabilities, failure: undefined, dueAt: Infinity }),
        (failure: unknown) => ({
          capabilities: undefined,
          failure,
          dueAt: performance.now() + findings.retryMs,
          retryMs: Math.min(2 * findings.retryMs, LONGEST_RETRY_MS),
        }),
      )
      .then((outcome) => void Object.assign(findings, outcome, { probing: undefined })));
  }
}
