import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { openSource } from '../../../formats/open.ts';
import { Decoder } from './decoder.ts';
import type { DecodeCommand, ThreadData } from '../protocol.ts';
import { Ring } from '../ring.ts';

const port = parentPort as MessagePort;
const decoder = new Decoder(new Ring((workerData as ThreadData).ring), openSource, (event) => port.postMessage(event));

port.on('message', (command: DecodeCommand) => decoder.obey(command));
await decoder.run();
