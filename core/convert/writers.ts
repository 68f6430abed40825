import { dffWriter } from '../formats/write/dff.ts';
import { dsfWriter } from '../formats/write/dsf.ts';
import { flacWriter } from '../formats/write/flac.ts';
import type { FileWriter } from '../formats/write/types.ts';
import { wavWriter } from '../formats/write/wav.ts';
import type { ConvertContainer } from './types.ts';

export const WRITERS: Record<ConvertContainer, FileWriter> = {
  wav: wavWriter,
  flac: flacWriter,
  dsf: dsfWriter,
  dff: dffWriter,
};
