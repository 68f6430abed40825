import { EventEmitter } from 'node:events';
import { joinSamples, type PcmFormat } from '../../audio.ts';
import { createQuantiser } from '../../dsp/quantiser.ts';
import { messageOf, OnebitError } from '../../errors.ts';
import { startCapture } from '../../output/loopback.ts';
import { confirmationsFor, defaultProfile } from '../../output/profile.ts';
import type { Outputs } from '../outputs.ts';
import type { Target } from '../route/route.ts';
import type { BitPerfectResult, Notice, SetupStep } from '../types.ts';
import { Audition } from './audition.ts';
import { guide, type Question, type Trial } from './guide.ts';
import { setupSound } from './signals.ts';
import { diagnose, PATTERN_BITS, testPattern } from './transparency.ts';

/** Until the lock time is known, this and the length of the chime cover a slow DAC. */
const CHIME_LEAD_IN_SECONDS = 1;

interface Setup {
  target: Target;
  questions: ReturnType<typeof guide>;
  question?: Question;
  audition: Audition;
}

/** The device, with a profile that sends PCM as DSD in this one way. */
function trialTarget({ device, profile: { bufferMs } }: Target, { sound, mode, multiple }: Trial): Target {
  const confirmed = { ...confirmationsFor('pcm'), ...(mode === 'pcm' ? {} : { [mode]: multiple }) };
  const lockSeconds = sound === 'beeps' ? 0 : CHIME_LEAD_IN_SECONDS;
  return { device, profile: { ...defaultProfile(device), confirmed, pcmToDsd: multiple, lockSeconds, bufferMs } };
}

/** Runs the guided setup and the bit-perfect test, one at a time. */
export class DeviceSetup extends EventEmitter<{ notice: [Notice] }> {
  readonly #dataFolder: string;
  readonly #outputs: Outputs;
  readonly #freeDevice: () => Promise<void>;
  #setup: Setup | undefined;

  /** `freeDevice` pauses any music and closes its stream. */
  constructor(dataFolder: string, outputs: Outputs, freeDevice: () => Promise<void> = async () => {}) {
    super();
    this.#dataFolder = dataFolder;
    this.#outputs = outputs;
    this.#freeDevice = freeDevice;
  }

  async startSetup(id: string): Promise<SetupStep> {
    const target = await this.#takeDevice(id);
    this.#setup = {
      target,
      questions: guide({ ...this.#outputs.find(id), profile: target.profile }),
      audition: new Audition(this.#dataFolder),
    };
    return this.#advance(this.#setup, '');
  }

  async answerSetup(choice: string): Promise<SetupStep> {
    const setup = this.#setup;
    if (!setup?.question) throw new OnebitError('invalid', 'No setup is under way');
    if (!setup.question.step.choices.some(({ id }) => id === choice))
      throw new OnebitError('invalid', `"${choice}" is not one of the choices`);
    return choice === 'again' ? this.#ask(setup, setup.question) : this.#advance(setup, choice);
  }

  async cancelSetup(): Promise<void> {
    const setup = this.#setup;
    this.#setup = undefined;
    await setup?.audition.close();
  }

  /** Sends a pattern through a whole engine, with the output's own volume and EQ, and compares what arrives. */
  async testBitPerfect(id: string, inputId?: string): Promise<BitPerfectResult> {
    const { device, profile } = await this.#takeDevice(id);
    if (device.backend !== 'virtual' && inputId === undefined) {
      throw new OnebitError(
        'invalid',
        `To test ${device.name}, choose an input that hears it through a digital loopback`,
      );
    }
    // DoP is 24-bit PCM to everything on its way, so a pass at its rate covers DoP too.
    const rate =
      [...(profile.confirmed.dop > 0 ? [176_400] : []), 48_000, 44_100].find((each) => device.rates.includes(each)) ??
      device.rates[0];
    const sent = testPattern(rate);
    const audition = new Audition(this.#dataFolder);
    let heard: Int32Array;
    try {
      const capture =
        inputId === undefined ? recordVirtualDac(audition) : await startCapture(inputId, { rate, channels: 2 });
      try {
        await audition.play({ kind: 'pcm', rate, channels: 2, bits: PATTERN_BITS }, sent, {
          device,
          profile: { ...profile, pcmToDsd: 0 },
        });
      } finally {
        heard = await capture.stop();
      }
    } finally {
      await audition.close();
    }
    const result = diagnose(sent, heard);
    this.#outputs.updateProfile(id, { verifiedAt: result.passed ? new Date().toISOString() : null });
    return result;
  }

  async #takeDevice(id: string): Promise<Target> {
    await this.cancelSetup();
    await this.#freeDevice();
    return this.#outputs.target(id);
  }

  async #advance(setup: Setup, choice: string): Promise<SetupStep> {
    const { done, value } = setup.questions.next(choice);
    if (!done) return this.#ask(setup, value);
    await this.cancelSetup();
    const { id } = setup.target.device;
    if (value.changes) this.#outputs.updateProfile(id, value.changes);
    this.#outputs.select(id);
    return value.step;
  }

  #ask(setup: Setup, question: Question): SetupStep {
    setup.question = question;
    const { trial } = question;
    if (trial) {
      const format: PcmFormat = { kind: 'pcm', rate: trial.family, channels: 2, bits: 24 };
      const samples = createQuantiser(format, 'none').process(setupSound(trial.sound, trial.family)).slice();
      setup.audition
        .play(format, samples, trialTarget(setup.target, trial))
        .catch((error: unknown) => this.emit('notice', { level: 'error', message: messageOf(error) }));
    }
    return question.step;
  }
}

function recordVirtualDac({ engine: { monitor } }: Audition): { stop(): Promise<Int32Array> } {
  const blocks = [new Int32Array(0)];
  const stopRecording = monitor.record((samples) => blocks.push(Int32Array.from(samples)));
  return {
    async stop() {
      await monitor.settle();
      stopRecording();
      return joinSamples(blocks);
    },
  };
}
