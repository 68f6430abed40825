import { messageOf } from '../../errors.ts';
import type { DeviceBuffer } from '../native/buffered-sink.ts';
import { remoteBuffer } from '../native/remote-buffer.ts';
import type { Device, Evidence, SinkOptions, Wire } from '../types.ts';
import { HostProcess } from './host-process.ts';
import type { HostKind, StreamOrder } from './protocol.ts';

const OPEN_SECONDS = 20;
/** With the lead-out before it, and the restoring after, a stop that hangs is over within 3 s. */
const CLOSE_SECONDS = 1;
/** The format and then the rate may each take 2 s to read back. */
const RELEASE_SECONDS = 6;
const KEEP_MS = 2000;

/** A host with the device that it holds. */
interface Hold {
  host: HostProcess;
  kind: HostKind;
  deviceId: string;
  options: SinkOptions;
}

/** Between two streams on one device. */
let kept: (Hold & { timer: NodeJS.Timeout }) | undefined;
let lettingGo: Promise<void> = Promise.resolve();

/** It never fails. Hog mode dies with a host, but the format that it set does not: another host puts that back. */
async function letGo({ host, kind, options }: Hold): Promise<void> {
  const isRestored = await host.ask({ type: 'release' }, RELEASE_SECONDS).then(
    () => true,
    () => false,
  );
  await host.kill();
  if (isRestored || kind.system !== 'mac') return;
  const restorer = new HostProcess(kind, '');
  // If this fails too, the record stays for the next start.
  await restorer.ask({ type: 'restore', dataFolder: options.dataFolder }, RELEASE_SECONDS).catch(() => {});
  await restorer.kill();
}

/** Gives up a device that is being kept for another stream. */
export function letGoOfKeptDevice(): Promise<void> {
  const hold = kept;
  kept = undefined;
  clearTimeout(hold?.timer);
  return hold ? (lettingGo = letGo(hold)) : lettingGo;
}

async function hostFor(kind: HostKind, { id, name }: Device): Promise<HostProcess> {
  if (kept?.deviceId !== id || !kept.host.isAlive) {
    await letGoOfKeptDevice();
    return new HostProcess(kind, name);
  }
  const { host, timer } = kept;
  clearTimeout(timer);
  kept = undefined;
  return host;
}

async function closeStream(hold: Hold, reopening: boolean): Promise<void> {
  const { host, options } = hold;
  const hadFailed = host.failure !== undefined;
  // Whoever needs a deep buffer has a computer that is slow to answer, too.
  await host.ask({ type: 'close' }, Math.max(CLOSE_SECONDS, 3 * options.bufferSeconds)).catch((error: unknown) => {
    if (!hadFailed) options.warn?.(`${messageOf(error)}, so Onebit has taken the device back from it`);
  });
  if (reopening && !host.failure) kept = { ...hold, timer: setTimeout(() => void letGoOfKeptDevice(), KEEP_MS) };
  else await letGo(hold);
}

/** Opens a stream in a driver host. */
export async function openInHost(
  kind: HostKind,
  device: Device,
  wire: Wire,
  options: SinkOptions & Partial<Pick<StreamOrder, 'isRecording'>>,
): Promise<[DeviceBuffer, Evidence]> {
  const { id, name, link, backend } = device;
  const { bufferSeconds, dataFolder, fades = false, isRecording = false } = options;
  const order = { device: { id, name, link, backend }, wire, bufferSeconds, dataFolder, fades, isRecording };
  const host = await hostFor(kind, device);
  const hold: Hold = { host, kind, deviceId: id, options };
  try {
    const { frames, evidence } = (await host.ask({ type: 'open', order }, OPEN_SECONDS))!;
    const buffer = remoteBuffer({
      encoding: 's32',
      frames,
      progress() {
        if (host.failure) throw host.failure;
        return host.progress;
      },
      // A view of a part of a buffer travels as just that part.
      send: (bytes) => host.send({ type: 'audio', bytes }),
      release: ({ reopening = false } = {}) => closeStream(hold, reopening),
    });
    return [buffer, evidence];
  } catch (error) {
    await letGo(hold);
    throw error;
  }
}
