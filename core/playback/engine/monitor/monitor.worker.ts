import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import pLimit from 'p-limit';
import { Receiver, type MonitorEvent, type Wishes } from './receiver.ts';
import type { TapMessage } from './tap.ts';

const main = parentPort as MessagePort;
const emit = (event: MonitorEvent): void => main.postMessage(event);
const { tap, firstWishes } = workerData as { tap: MessagePort; firstWishes: Wishes };

let wishes = firstWishes;
let receiver: Receiver | undefined;
const inTurn = pLimit(1);

async function handle(message: TapMessage): Promise<void> {
  if (message.type === 'open') receiver = new Receiver(message, emit);
  else if (message.type === 'played') await receiver?.receive(message.bytes, message.expectations, wishes);
  else if (message.type === 'close') await receiver?.close();
  else emit({ type: 'settled' });
}

main.on('message', (changed: Wishes) => (wishes = changed));
tap.on('message', (message: TapMessage) => void inTurn(() => handle(message)));
