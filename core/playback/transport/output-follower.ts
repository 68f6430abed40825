import { errorData } from '../../errors.ts';
import type { Profile } from '../../output/profile.ts';
import type { Transport } from './transport.ts';

const volumeOf = ({ volume, volumeDb }: Profile): number => (volume === 'software' ? volumeDb : 0);

/** Keeps the transport on the chosen output, and at its profile, through every change of them. */
export class OutputFollower {
  readonly #transport: Transport;
  /** The output that play stopped for, once it has been seen to be gone. */
  #goneId: string | undefined;
  /** The output that was chosen when the problem arose. */
  #problemId: string | undefined;
  #effectsAreNew = false;

  constructor(transport: Transport) {
    this.#transport = transport;
    transport.parts.outputs.on('change', () => this.#changed());
    transport.parts.outputs.on(
      'looked',
      () => this.#awaitsStreamer() && transport.inBackground(() => this.#takeUpStreamer()),
    );
    transport.on('change', () => this.#note());
  }

  /** Whether play stopped for an output that is now there again. */
  get deviceBack(): boolean {
    const { id, connected } = this.#transport.parts.outputs.current();
    return this.#transport.problem?.code === 'device-gone' && id === this.#goneId && connected;
  }

  /** A streamer comes back by itself, with nobody at hand to press play. */
  #awaitsStreamer(): boolean {
    const { link, connected } = this.#transport.parts.outputs.current();
    const { interrupted, problem } = this.#transport;
    return interrupted && problem?.code === 'device-gone' && link === 'network' && connected;
  }

  async #takeUpStreamer(): Promise<void> {
    if (this.#awaitsStreamer()) await this.#transport.start('playing');
  }

  #note(): void {
    const { problem, parts } = this.#transport;
    const { id, connected } = parts.outputs.current();
    this.#problemId = problem ? (this.#problemId ?? id) : undefined;
    if (problem?.code !== 'device-gone') this.#goneId = undefined;
    else if (!connected) this.#goneId = id;
  }

  /** A fall in level cannot wait for the commands before it. */
  #changed(): void {
    const { jobs, parts } = this.#transport;
    const target = parts.outputs.targetNow();
    if (jobs.head && target && !this.#wouldJump())
      this.#effectsAreNew = jobs.retarget(target) === 'new-effects' || this.#effectsAreNew;
    this.#transport.inBackground(() => this.#follow());
  }

  /** Whether the volume would rise though the listener has not set it, as when a profile is forgotten. */
  #wouldJump(): boolean {
    const { outputs } = this.#transport.parts;
    const { target } = this.#transport.jobs;
    const { id, profile } = outputs.current();
    if (id !== target?.device.id || volumeOf(profile) <= volumeOf(target.profile)) return false;
    return !outputs.isSet(profile.volume === 'software' ? 'volumeDb' : 'volume');
  }

  async #follow(): Promise<void> {
    const transport = this.#transport;
    const { jobs, parts } = transport;
    const { id, name, connected } = parts.outputs.current();
    const unreadable = parts.outputs.problem;
    const effectsAreNew = this.#effectsAreNew;
    this.#effectsAreNew = false;
    if (unreadable) return jobs.head && transport.release(errorData(unreadable));
    const otherOutput = id !== jobs.target?.device.id;
    if (id !== this.#problemId || transport.problem?.code === 'damaged') transport.problem = null;
    // An unplugged device is the output thread's to report, since it knows what was heard.
    if (!jobs.head || (!otherOutput && !connected)) return;
    if (this.#wouldJump()) {
      const message = `${name} would now play louder. Turn the amplifier down, and press play.`;
      return transport.release({ code: 'device-refused', message });
    }

    const target = parts.outputs.targetNow();
    const change = target && !otherOutput ? jobs.retarget(target) : 'new-route';
    const paused = transport.state !== 'playing';
    // What waits in a pause is computed again, so that the first sound is the new one.
    if (change !== 'new-route' && !(paused && (effectsAreNew || change === 'new-effects'))) return;
    await transport.halt();
    await (paused && change === 'new-route' ? transport.letGo() : transport.start());
  }
}
