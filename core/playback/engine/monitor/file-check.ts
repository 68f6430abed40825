import type { Samples } from '../../../audio.ts';
import { createChannelMap } from '../../../dsp/channel-map.ts';
import { openSource } from '../../../formats/open.ts';
import type { Source } from '../../../formats/types.ts';
import type { Received } from '../../../output/wire-receiver.ts';
import type { Expectation } from './tap.ts';

/** Compares what the Virtual DAC received with its own reading of the files. */
export class FileCheck {
  equalBytes = 0;
  wrongBytes = 0;
  readonly #expectations: Expectation[] = [];
  #receivedFrames = 0;
  #file: { name: string; source: Source; position: number } | undefined;

  async compare({ format, samples }: Received, expectations: Expectation[]): Promise<void> {
    this.#expectations.push(...expectations);
    const start = this.#receivedFrames;
    const end = (this.#receivedFrames += samples.length / format.channels);
    while (this.#expectations.length > 0 && this.#expectations[0].streamFrame < end) {
      const expectation = this.#expectations[0];
      const { streamFrame, sourceFrame, frames } = expectation;
      const from = Math.max(start, streamFrame);
      const to = Math.min(end, streamFrame + frames);
      const received = samples.subarray((from - start) * format.channels, (to - start) * format.channels);
      await this.#compareRun(
        received,
        expectation,
        sourceFrame + from - streamFrame,
        format.kind === 'dsd' ? 1 : format.bits / 8,
      );
      if (streamFrame + frames > end) return;
      this.#expectations.shift();
    }
  }

  async close(): Promise<void> {
    await this.#file?.source.close();
    this.#file = undefined;
  }

  async #compareRun(
    received: Samples,
    expectation: Expectation,
    sourceFrame: number,
    sampleBytes: number,
  ): Promise<void> {
    let at = 0;
    let equal = 0;
    try {
      for await (const expected of this.#read(expectation, sourceFrame, received.length)) {
        for (let index = 0; index < expected.length; index++) if (expected[index] === received[at++]) equal++;
      }
    } catch {
      // A file that can no longer be read confirms nothing, so the rest counts as wrong.
    }
    this.equalBytes += equal * sampleBytes;
    this.wrongBytes += (received.length - equal) * sampleBytes;
  }

  async *#read({ ref, map }: Expectation, frame: number, length: number): AsyncGenerator<Samples> {
    const name = JSON.stringify(ref);
    if (this.#file?.name !== name) {
      await this.close();
      this.#file = { name, source: await openSource(ref), position: 0 };
    }
    const file = this.#file;
    const { format } = file.source;
    if (file.position !== frame) await file.source.seek(frame);
    const end = frame + length / (map?.length ?? format.channels);
    for (file.position = frame; file.position < end;) {
      const samples = await file.source.read(end - file.position);
      if (samples.length === 0) return;
      file.position += samples.length / format.channels;
      yield map ? createChannelMap(format, map).process(samples) : samples;
    }
  }
}
