import { EventEmitter } from 'node:events';
import pLimit from 'p-limit';
import { joinSamples, type PcmFormat } from '../../audio.ts';
import { createQuantiser } from '../../dsp/quantiser.ts';
import { messageOf, OnebitError } from '../../errors.ts';
import { hasSettableVolume } from '../../output/device-volume.ts';
import { noteOwnUse, setDeviceVolume } from '../../output/hardware.ts';
import { startCapture } from '../../output/loopback.ts';
import { confirmationsFor, defaultProfile } from '../../output/profile.ts';
import type { Outputs } from '../outputs.ts';
import { atUnity } from '../route/device-volume.ts';
import type { Target } from '../route/route.ts';
import type { BitPerfectResult, Notice, SetupStep } from '../types.ts';
import { Audition } from './audition.ts';
import { guide } from './guide.ts';
import type { Question, Trial } from './questions.ts';
import { setupSound } from './signals.ts';
import { diagnose, PATTERN_BITS, testPattern } from './transparency.ts';

/** Until the lock time is known, this and the length of the chime cover a slow DAC. */
const CHIME_LEAD_IN_SECONDS = 1;

interface Setup {
  target: Target;
  questions: ReturnType<typeof guide>;
  question?: Question;
  audition: Audition;
  /** Where this setup has put the device's own volume, if it has moved it. */
  deviceDb?: number;
  endOwnUse: () => void;
}

/** The device, with a profile that sends PCM as DSD in this one way. */
function trialTarget({ device, profile: { bufferMs } }: Target, { sound, mode, multiple }: Trial): Target {
  const confirmed = { ...confirmationsFor('pcm'), ...(mode === 'pcm' ? {} : { [mode]: multiple }) };
  const lockSeconds = sound === 'beeps' ? 0 : CHIME_LEAD_IN_SECONDS;
  // A trial that was converted to PCM for the volume's sake would confirm a mode that was never sent.
  return atUnity({
    device,
    profile: { ...defaultProfile(device), confirmed, pcmToDsd: multiple, lockSeconds, bufferMs },
  });
}

async function moveVolume(setup: Setup, db: number): Promise<void> {
  const { device } = setup.target;
  setup.deviceDb = db;
  await setDeviceVolume(device, { db: hasSettableVolume(device) ? db : undefined, muted: false });
}

/** Runs the guided setup and the bit-perfect test, one at a time. */
export class DeviceSetup extends EventEmitter<{ notice: [Notice] }> {
  readonly #dataFolder: string;
  readonly #outputs: Outputs;
  readonly #freeDevice: () => Promise<void>;
  /** Each step waits for the last to let go of the device, which would otherwise seem to be another program's. */
  readonly #inTurn = pLimit(1);
  #setup: Setup | undefined;

  /** `freeDevice` pauses any music and closes its stream. */
  constructor(dataFolder: string, outputs: Outputs, freeDevice: () => Promise<void> = async () => {}) {
    super();
    this.#dataFolder = dataFolder;
    this.#outputs = outputs;
    this.#freeDevice = freeDevice;
  }

  startSetup(id: string): Promise<SetupStep> {
    return this.#inTurn(async () => {
      const target = await this.#takeDevice(id);
      this.#setup = {
        target,
        questions: guide({ ...this.#outputs.find(id), ...target.device, profile: target.profile }),
        audition: new Audition(this.#dataFolder),
        endOwnUse: noteOwnUse(target.device.id, 'the guided setup'),
      };
      return this.#advance(this.#setup, '');
    });
  }

  answerSetup(choice: string): Promise<SetupStep> {
    return this.#inTurn(async () => {
      const setup = this.#setup;
      if (!setup?.question) throw new OnebitError('invalid', 'No setup is under way');
      if (!setup.question.step.choices.some(({ id }) => id === choice))
        throw new OnebitError('invalid', `"${choice}" is not one of the choices`);
      if (choice === 'raise') await moveVolume(setup, 0);
      return choice === 'again' ? this.#ask(setup, setup.question) : this.#advance(setup, choice);
    });
  }

  cancelSetup(): Promise<void> {
    return this.#inTurn(() => this.#end());
  }

  /** Sends a pattern through a whole engine, with the output's own volume and EQ, and compares what arrives. */
  testBitPerfect(id: string, inputId?: string): Promise<BitPerfectResult> {
    return this.#inTurn(async () => {
      const target = await this.#takeDevice(id);
      return this.#test(target, inputId).finally(noteOwnUse(target.device.id, 'the bit-perfect test'));
    });
  }

  /** The device's own volume goes back to where it was found, unless it is to stay at 0 dB for DSD. */
  async #end(staysAtUnity = false): Promise<void> {
    const setup = this.#setup;
    this.#setup = undefined;
    if (!setup) return;
    await setup.audition.close();
    setup.endOwnUse();
    const { device } = setup.target;
    if (setup.deviceDb === undefined || !device.ownVolume) return;
    const { db, muted, minDb } = device.ownVolume;
    const change = staysAtUnity ? { db: 0 } : { db, muted };
    await setDeviceVolume(device, { ...change, db: minDb < 0 ? change.db : undefined }).catch((error: unknown) =>
      this.emit('notice', { level: 'error', message: messageOf(error) }),
    );
  }

  async #test({ device, profile }: Target, inputId?: string): Promise<BitPerfectResult> {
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
    this.#outputs.updateProfile(device.id, { verifiedAt: result.passed ? new Date().toISOString() : null });
    return result;
  }

  async #takeDevice(id: string): Promise<Target> {
    await this.#end();
    await this.#freeDevice();
    return this.#outputs.target(id).finally(() => this.#outputs.deviceVolumes.rest());
  }

  async #advance(setup: Setup, choice: string): Promise<SetupStep> {
    const { done, value } = setup.questions.next(choice);
    if (!done) return this.#ask(setup, value);
    const playsDsd = Object.values(value.changes?.confirmed ?? {}).some((multiple) => multiple > 0);
    await this.#end(playsDsd && setup.target.profile.volume !== 'device');
    if (value.isAbandoned) return value.step;
    const { id } = setup.target.device;
    if (value.changes) this.#outputs.updateProfile(id, value.changes);
    this.#outputs.select(id);
    await this.#outputs.saved();
    return value.step;
  }

  #ask(setup: Setup, question: Question): SetupStep {
    setup.question = question;
    const { trial } = question;
    if (trial) {
      const format: PcmFormat = { kind: 'pcm', rate: trial.family, channels: 2, bits: 24 };
      const samples = createQuantiser(format, 'none').process(setupSound(trial.sound, trial.family)).slice();
      setup.audition
        .play(format, samples, trialTarget(setup.target, trial), async () => {
          const db = trial.deviceDb ?? (setup.deviceDb === undefined ? undefined : 0);
          if (db !== undefined && db !== setup.deviceDb) await moveVolume(setup, db);
        })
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
