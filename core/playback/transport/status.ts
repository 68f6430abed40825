import { volumeWarning } from '../device-volume.ts';
import { FIXED_VOLUME_REASON } from '../outputs.ts';
import { describeSignalPath } from '../route/signal-path.ts';
import type { Output, PlayerStatus, SignalPath } from '../types.ts';
import type { EngineListener } from './engine-listener.ts';
import type { Transport } from './transport.ts';

/** A track in which anything was skipped, cut or replaced is not the recording, bit for bit. */
function withWarning(path: SignalPath, warning: string | undefined): SignalPath {
  if (!warning || path.light !== 'bit-perfect') return path;
  const [source, ...rest] = path.steps;
  const damage = { kind: 'source', title: 'Damage', detail: warning, altersAudio: true, proved: true } as const;
  return { ...path, light: 'converted', steps: [source, damage, ...rest] };
}

function signalPathOf(
  { jobs: { head, target }, untouched }: Transport,
  { evidence }: EngineListener,
): SignalPath | null {
  if (!head || !target) return null;
  const state = { untouched, evidence, info: head.entry.info, effects: head.effects, target };
  return withWarning(describeSignalPath(head.route, state), head.warning);
}

function volumeOf({ profile, ownVolume }: Output): PlayerStatus['volume'] {
  const { muted } = profile;
  if (profile.volume === 'fixed') return { db: 0, muted, fixedBecause: FIXED_VOLUME_REASON };
  return { db: profile.volume === 'device' ? (ownVolume?.db ?? 0) : profile.volumeDb, muted, fixedBecause: null };
}

export function transportStatus(
  transport: Transport,
  listener: EngineListener,
): Omit<PlayerStatus, 'deviceBack' | 'sleepAt' | 'continueSimilar'> {
  const { queue, entries, jobs, state, seconds, problem } = transport;
  const output = transport.parts.outputs.current();
  const entry = entries.get(queue.current) ?? null;
  const route = signalPathOf(transport, listener);
  return {
    state,
    // A filter rings on past the end.
    seconds: Math.min(seconds, entry?.info.seconds ?? seconds),
    entry,
    index: queue.index,
    queueLength: queue.length,
    queueRevision: queue.revision + entries.revision,
    queueUndo: queue.undoable,
    shuffle: queue.shuffle,
    shuffleBy: queue.shuffleBy,
    repeat: queue.repeat,
    stopAfterCurrent: jobs.stopAfterCurrent,
    device: output.name,
    bitPerfect: route?.light === 'bit-perfect',
    route,
    volume: volumeOf(output),
    volumeWarning: volumeWarning(jobs.head?.route, jobs.target),
    problem,
    underruns: listener.underruns,
  };
}
