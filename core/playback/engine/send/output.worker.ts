import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import { silence } from '../../../audio.ts';
import { fadeContextFrames, fadeOut } from '../../../dsp/fades.ts';
import { collectGarbage } from '../../../memory.ts';
import { openHardware } from '../../../output/hardware.ts';
import { createUrgencySwitch } from '../../../output/thread-priority.ts';
import type { Backend, Sink } from '../../../output/types.ts';
import { VirtualSink } from '../../../output/virtual-dac.ts';
import { Tap } from '../monitor/tap.ts';
import { Doorbell } from '../doorbell.ts';
import { HeardClock } from '../heard-clock.ts';
import type { OutputCommand, OutputEvent, StreamSpec, ThreadData } from '../protocol.ts';
import { Pump } from './pump.ts';
import { Ring } from '../ring.ts';

/** These talk to a helper process, which needs the event loop. The others feed their device by plain calls. */
const HELPER_BACKENDS: Backend[] = ['asio', 'system', 'coreaudio', 'wasapi'];
/** The event loop still gets a turn about once a second. */
const SLEEPS_IN_A_ROW = 20;

const { ring, doorbell: doorbellMemory, clock, dataFolder } = workerData as ThreadData;
const doorbell = new Doorbell(doorbellMemory);
const port = parentPort as MessagePort;
const tap = new Tap();
const setUrgent = createUrgencySwitch();
let maySleep = false;

const emit = (event: OutputEvent): void => port.postMessage(event);
const warn = (message: string): void => emit({ type: 'device-warning', message });

async function openSink({ device, wire, format, bufferSeconds }: StreamSpec): Promise<Sink> {
  // The first fade compiles its kernel, which is better done before there is a device to keep fed.
  const context = silence(format, fadeContextFrames(format));
  if (pump.fades) fadeOut(format, context, context);
  const sink =
    device.backend === 'virtual'
      ? new VirtualSink(wire, bufferSeconds)
      : await openHardware(device, wire, { bufferSeconds, dataFolder, fades: pump.fades, warn });
  maySleep = !HELPER_BACKENDS.includes(device.backend);
  // V8 polls its collector's threads from the event loop. A real-time thread that waits there on Linux can keep
  // those threads off the processor, and so spin for seconds.
  setUrgent(maySleep || process.platform !== 'linux');
  return sink;
}

async function closeSink(sink: Sink, reopening?: boolean): Promise<void> {
  maySleep = false;
  setUrgent(false);
  await sink.close({ reopening });
  // A trim's kernels are large and look small, and with no device to feed there is time to free them.
  collectGarbage('major');
}

const pump: Pump = new Pump(new Ring(ring), { openSink, closeSink, tap, emit, clock: new HeardClock(clock) });

function obey(command: OutputCommand): void {
  switch (command.type) {
    case 'wake':
      return;
    case 'run':
      return pump.run();
    case 'fades':
      pump.fades = command.fades;
      return;
    case 'drop':
      return pump.drop(command.tokens);
    case 'level':
      return pump.setLevel(command.token, command.gainDb);
    case 'pause':
      return pump.pause();
    case 'release':
      return pump.release();
    case 'tap':
      return tap.connect(command.everyDevice, command.port);
    case 'settle':
      return tap.settle();
  }
}

let timer: NodeJS.Timeout | undefined;
let immediate: NodeJS.Immediate | undefined;
let ticking = false;
let commanded = false;

/** Waking from this costs a third of what a timer does, and waking is most of the work of playback. */
function sleepUnlessCommanded(milliseconds: number): void {
  if (!doorbell.sleep(milliseconds)) return;
  for (let next; (next = receiveMessageOnPort(port));) obey(next.message as OutputCommand);
}

async function tick(): Promise<void> {
  if (ticking) return;
  clearTimeout(timer);
  clearImmediate(immediate);
  ticking = true;
  commanded = false;
  let delay = await pump.tick();
  for (let sleeps = 0; maySleep && delay && !commanded && sleeps < SLEEPS_IN_A_ROW; sleeps++) {
    sleepUnlessCommanded(delay);
    const next = pump.tick();
    delay = typeof next === 'number' ? next : await next;
  }
  ticking = false;
  if (maySleep) immediate = setImmediate(() => void tick());
  else if (commanded || delay !== undefined) timer = setTimeout(() => void tick(), commanded ? 0 : delay);
}

port.on('message', (command: OutputCommand) => {
  obey(command);
  commanded = true;
  void tick();
});
