// The entry of the process that protocol.ts describes.
import koffi from 'koffi';
import pLimit from 'p-limit';
import { errorData } from '../../errors.ts';
import { keepAwake } from '../keep-awake.ts';
import { createUrgencySwitch } from '../thread-priority.ts';
import { HostedStream, TICK_MS } from './hosted-stream.ts';
import type { Driver, HostCommand, HostKind, HostReport, Opened } from './protocol.ts';

const LONGEST_COMMAND_SECONDS = 60;

const kind = JSON.parse(process.argv[2]) as HostKind;
const loading: Promise<Driver> =
  kind.system === 'mac'
    ? import('../coreaudio/driver.ts').then(({ MacDriver }) => new MacDriver(kind.libraries))
    : import('../wasapi/driver.ts').then(({ wasapiDriver }) => wasapiDriver);
/** Ends this process if a driver hangs when Onebit is no longer there to do so. Windows ends it along with Onebit. */
const setAlarm: (seconds: number) => void =
  kind.system === 'mac' ? koffi.load(null).func('unsigned int alarm(unsigned int)') : () => {};
const inTurn = pLimit(1);
let stream: HostedStream | undefined;
let ticker: NodeJS.Timeout | undefined;
let lastProgress = '';

function report(message: HostReport): void {
  // If Onebit has gone, `disconnect` follows.
  process.send?.(message, () => {});
}

async function closeStream(): Promise<void> {
  const closing = stream;
  stream = undefined;
  clearTimeout(ticker);
  await closing?.close();
}

async function tick(): Promise<void> {
  if (!stream) return;
  try {
    const progress = await stream.tick();
    const text = JSON.stringify(progress);
    if (text !== lastProgress) report({ type: 'progress', ...progress });
    lastProgress = text;
    ticker?.refresh();
  } catch (error) {
    report({ type: 'failed', error: errorData(error) });
    // DoP must not go on to a device that has changed under it.
    await closeStream();
  }
}

async function obey(command: Exclude<HostCommand, { type: 'audio' }>): Promise<Opened | undefined> {
  const driver = await loading;
  await closeStream();
  if (command.type === 'release') await driver.release?.();
  if (command.type === 'restore') await driver.restore?.(command.dataFolder);
  if (command.type !== 'open') return undefined;
  stream = await HostedStream.open(driver, command.order);
  lastProgress = '';
  ticker = setTimeout(() => void inTurn(tick), TICK_MS);
  return stream.opened;
}

function answer(command: Exclude<HostCommand, { type: 'audio' }>): Promise<void> {
  return inTurn(async () => {
    setAlarm(LONGEST_COMMAND_SECONDS);
    await obey(command).then(
      (opened) => report({ type: 'done', opened }),
      (error: unknown) => report({ type: 'done', error: errorData(error) }),
    );
    setAlarm(0);
  });
}

process.on('message', (command: HostCommand) => {
  // The copy aligns the words.
  if (command.type === 'audio') stream?.write(new Int32Array(new Uint8Array(command.bytes).buffer));
  else void answer(command);
});
// Killed, since a driver may hang an orderly exit too.
process.on('disconnect', () => void answer({ type: 'release' }).finally(() => process.kill(process.pid, 'SIGKILL')));
createUrgencySwitch()(true);
// Windows lets only the process that has asked run on with the screen off.
if (kind.system === 'windows') keepAwake();
