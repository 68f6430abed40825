import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { openSource } from '../../../formats/open.ts';
import { giveBackMemoryWhenAsked } from '../../../memory-keeper.ts';
import { FilterStore } from '../../filter-store.ts';
import { Decoder } from './decoder.ts';
import type { DecodeCommand, ThreadData } from '../protocol.ts';
import { Ring } from '../ring.ts';

const port = parentPort as MessagePort;
const { ring, dataFolder } = workerData as ThreadData;
const decoder = new Decoder(new Ring(ring), openSource, (event) => port.postMessage(event), {
  loadFilter: new FilterStore(dataFolder).load,
});

giveBackMemoryWhenAsked();
port.on('message', (command: DecodeCommand) => decoder.obey(command));
await decoder.run();
