import { answerRequests } from '../../worker-pool.ts';
import { type DecodedBatch, decodeBatch } from './decoder.ts';
import type { DecodeRequest } from './pool.ts';

answerRequests<DecodeRequest, DecodedBatch>(
  ({ shape, frames }) => decodeBatch(shape, frames),
  ({ dsd }) => [dsd.buffer],
);
