import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { PcmFormat } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import { trackInfo } from '../../formats/open.ts';
import { wavWriter } from '../../formats/write/wav.ts';
import { writeAudioFile } from '../../formats/write/write-file.ts';
import type { PathEvent } from '../audio-path.ts';
import { effectsFor } from '../effects-for.ts';
import { Engine } from '../engine/engine.ts';
import { PathSwitch } from '../path-switch.ts';
import type { Target } from '../route/route.ts';

/** Plays test sounds as files, through a whole engine of its own, so that the listener's queue is left alone. */
export class Audition {
  readonly engine: Engine;
  readonly #path: PathSwitch;
  #lastToken = 0;
  #interrupt = (): void => {};
  readonly #inTurn = pLimit(1);

  constructor(dataFolder: string) {
    this.engine = new Engine(dataFolder);
    this.#path = new PathSwitch(this.engine, dataFolder);
  }

  /** Stops the sound before. Resolves when this one has ended or been stopped, and the device is closed. */
  play(
    format: PcmFormat,
    samples: Int32Array,
    target: Target,
    inTheSilenceBefore?: () => Promise<void>,
  ): Promise<void> {
    this.#interrupt();
    const stopped = Promise.withResolvers<void>();
    this.#interrupt = stopped.resolve;
    return this.#inTurn(async () => {
      await inTheSilenceBefore?.();
      await this.#playFile(format, samples, target, stopped.promise);
    });
  }

  async close(): Promise<void> {
    this.#interrupt();
    await this.#inTurn(() => this.#path.close());
  }

  async #playFile(format: PcmFormat, samples: Int32Array, target: Target, stopped: Promise<void>): Promise<void> {
    const folder = await mkdtemp(join(tmpdir(), 'onebit-'));
    const path = this.#path;
    const tokens = [++this.#lastToken, ++this.#lastToken];
    const ended = Promise.withResolvers<void>();
    const listener = (event: PathEvent): void => {
      if (event.type === 'ended') ended.resolve();
      if (event.type === 'lost') ended.reject(new OnebitError(event.error.code, event.error.message));
      if (event.type === 'failed' || event.type === 'decoder-died') ended.reject(new OnebitError('io', event.message));
    };
    try {
      const ref = { path: join(folder, 'sound.wav') };
      await writeAudioFile(ref.path, wavWriter, format, [samples], {
        expectedFrames: samples.length / format.channels,
      });
      const effects = effectsFor(await trackInfo(ref), target.profile);
      path.on('event', listener);
      path.enqueue({ token: tokens[0], ref, startSeconds: 0, target, effects });
      path.enqueue({ token: tokens[1] });
      path.run();
      await Promise.race([ended.promise, stopped]);
    } finally {
      path.off('event', listener);
      path.drop(tokens);
      await path.release();
      await rm(folder, { recursive: true, force: true });
    }
  }
}
