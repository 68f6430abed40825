import type { ErrorData } from '../../errors.ts';
import type { Evidence } from '../../output/types.ts';
import type { PathEvent } from '../audio-path.ts';
import type { TrackJobState } from './engine-jobs.ts';
import { findMissingDrive } from './missing-drive.ts';
import type { Transport } from './transport.ts';

/** More than this is no run of bad files, and would only bury the listener in messages. */
const MOST_FAILURES_IN_A_ROW = 100;

/** Turns what the engine reports into the transport's next steps. */
export class EngineListener {
  evidence: Evidence | undefined;
  underruns = 0;
  readonly #transport: Transport;
  #heardToken = 0;
  /** The entry that the decode thread last died on. */
  #suspectKey: number | null = null;

  constructor(transport: Transport) {
    this.#transport = transport;
    transport.parts.engine.on('event', (event) => this.#hear(event));
  }

  #hear(event: PathEvent): void {
    const transport = this.#transport;
    const { jobs } = transport;
    const job = 'token' in event ? jobs.find(event.token) : undefined;
    switch (event.type) {
      case 'opened':
        if (job) job.route = event.route;
        break;
      case 'wants-next':
        if (job) job.wantsNext = true;
        return jobs.follow();
      case 'failed':
        return void (job && this.#lookInto(job, event.message));
      case 'warning':
        if (!job) return;
        job.warning ??= event.message;
        transport.notify('warning', event.message);
        break;
      case 'device-warning':
        return transport.notify('warning', event.message);
      case 'too-slow':
        return job && transport.inBackground(() => transport.release({ code: 'too-slow', message: event.message }));
      case 'cannot-process':
        return job && transport.inBackground(() => transport.release(event.error));
      case 'streaming':
        this.evidence = event.evidence;
        break;
      case 'heard': {
        const { token, untouched } = event.position;
        const goesOn = token === this.#heardToken && untouched === transport.untouched;
        this.#heardToken = token;
        transport.moveTo(event.position);
        if (goesOn) return void transport.emit('progress');
        break;
      }
      case 'underrun':
        if (this.underruns++ === 0)
          transport.notify(
            'warning',
            'The device ran out of audio for a moment. A longer buffer in its profile helps.',
          );
        break;
      case 'paused-at-device':
      case 'resumed-at-device':
        if (jobs.head) transport.setState(event.type === 'paused-at-device' ? 'paused' : 'playing');
        break;
      case 'ended':
        return transport.inBackground(() => this.#end(event.token));
      case 'lost':
        if (jobs.head) transport.fail(event.error);
        // So that even a brief unplugging is seen, and its end with it.
        if (event.error.code === 'device-gone') transport.parts.outputs.refresh().catch(() => {});
        break;
      case 'decoder-died':
        return transport.inBackground(() => this.#restartDecoder(event.message));
      default:
        return;
    }
    transport.emit('change');
  }

  async #missingDrive({ entry }: TrackJobState): Promise<ErrorData | undefined> {
    const drive = await findMissingDrive(entry.info.ref.path, this.#transport.parts.musicFolders?.() ?? []);
    if (drive) return { code: 'missing', message: `${drive} is not there. Connect its drive, and press play.` };
  }

  async #lookInto(job: TrackJobState, message: string): Promise<void> {
    const { jobs } = this.#transport;
    job.failure = 'open';
    const problem = await this.#missingDrive(job);
    if (!jobs.find(job.token)) return;
    const tooMany = `${MOST_FAILURES_IN_A_ROW} tracks in a row could not be played. The last was ${message}`;
    job.failure =
      problem ?? (jobs.failedRun.length < MOST_FAILURES_IN_A_ROW ? 'skipped' : { code: 'limit', message: tooMany });
    if (job.failure === 'skipped') this.#transport.notify('error', message);
    jobs.follow();
  }

  /** All that was handed over has been heard. */
  async #end(token: number): Promise<void> {
    const transport = this.#transport;
    const { jobs, queue } = transport;
    if (!jobs.endsWith(token)) return;
    const last = jobs.tracks.at(-1) as TrackJobState;
    if (typeof last.failure === 'object') {
      if (last.entry.key !== queue.current) transport.placeAt(last.entry.key, last.startSeconds);
      transport.fail(last.failure);
      return transport.letGo();
    }
    const next = jobs.stopAfterCurrent && !last.failure ? queue.follower(last.entry.key) : null;
    jobs.stopAfterCurrent = false;
    return transport.goTo(next, 'stopped');
  }

  async #restartDecoder(cause: string): Promise<void> {
    const transport = this.#transport;
    if (!transport.jobs.head) return;
    await transport.halt();
    const { current } = transport.queue;
    const again = current === this.#suspectKey;
    this.#suspectKey = current;
    const outcome = again ? 'stopped again, so the track was skipped' : 'stopped and was restarted';
    transport.notify('error', `${transport.entries.get(current)?.info.ref.path}: the decoder ${outcome} (${cause})`);
    await (again ? transport.skip() : transport.start());
  }
}
