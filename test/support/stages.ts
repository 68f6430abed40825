import { joinSamples } from '../../core/audio.ts';

/** A stage's whole output. The input goes in blocks of these many frames, in turn, or else all at once. */
export function runStage(stage, input, channels = 1, blockFrames = [Infinity]) {
  const blocks = [];
  for (let at = 0, turn = 0; at < input.length; turn++) {
    const end = at + blockFrames[turn % blockFrames.length] * channels;
    blocks.push(stage.process(input.subarray(at, end)).slice());
    at = end;
  }
  return joinSamples([...blocks, stage.flush()]);
}
