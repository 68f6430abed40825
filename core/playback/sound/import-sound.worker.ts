import { workerData } from 'node:worker_threads';
import { answerRequests } from '../../worker-pool.ts';
import { importSound, type SoundFile } from './import-sound.ts';

answerRequests((file: SoundFile) => importSound(file, workerData as string));
