import { formatText } from '../../../library/mpd/song.ts';
import { durationText, line, lines } from '../../../library/mpd/lines.ts';
import type { PlayerStatus } from '../../../playback/types.ts';
import { decibelsOf, sliderOf } from '../../volume-scale.ts';
import { flagOf, integerOf, secondsOf } from '../arguments.ts';
import type { Backend } from '../backend.ts';
import { badArgument, Refusal } from '../refusal.ts';
import { command, type Commands, type Session } from '../session.ts';
import { writeQueued } from './queue.ts';

const STATES = { playing: 'play', paused: 'pause', stopped: 'stop' };

function volumeOf({ volume }: PlayerStatus): number | undefined {
  return volume.fixedBecause === null ? Math.round(100 * sliderOf(volume.db)) : undefined;
}

async function setVolume({ api }: Backend, wanted: (now: number) => number): Promise<void> {
  const status = await api.player.status();
  if (status.volume.fixedBecause !== null) throw new Refusal('system', status.volume.fixedBecause);
  await api.player.setVolume({ db: decibelsOf(wanted(volumeOf(status)!) / 100) });
}

function nextPosition({ index, queueLength, repeat }: PlayerStatus): number | undefined {
  if (index < 0) return undefined;
  if (repeat === 'one') return index;
  return index + 1 < queueLength ? index + 1 : repeat === 'all' ? 0 : undefined;
}

async function statusText({ backend }: Session): Promise<string> {
  const { keys, version } = await backend.queue.current();
  const status = await backend.api.player.status();
  const { entry, seconds, problem } = status;
  const sounding = status.state !== 'stopped' && entry;
  const next = nextPosition(status);
  const { crossfadeSeconds } = backend.output.profile;
  return lines({
    volume: volumeOf(status),
    repeat: Number(status.repeat !== 'off'),
    random: Number(status.shuffle),
    single: backend.modes.single(status),
    consume: Number(backend.modes.consume),
    partition: 'default',
    playlist: version,
    playlistlength: keys.length,
    mixrampdb: 0,
    state: STATES[status.state],
    xfade: Math.round(crossfadeSeconds) || undefined,
    ...(status.index >= 0 && { song: status.index, songid: keys[status.index] }),
    ...(sounding && {
      time: `${Math.round(seconds)}:${Math.round(entry.info.seconds)}`,
      elapsed: seconds.toFixed(3),
      duration: durationText(entry.info.seconds),
      audio: formatText(entry.info.format),
    }),
    updating_db: backend.isScanning ? backend.updateNumber : undefined,
    error: problem?.message === backend.clearedProblem ? undefined : problem?.message,
    ...(next !== undefined && { nextsong: next, nextsongid: keys[next] }),
  });
}

async function playing({ api }: Backend): Promise<PlayerStatus> {
  const status = await api.player.status();
  if (status.state === 'stopped') throw new Refusal('state', 'Nothing is playing');
  return status;
}

async function keyAt({ queue }: Backend, position: string): Promise<number> {
  return (await queue.current()).keys.at(integerOf(position)) ?? badArgument('The queue is not that long');
}

async function keyOfId({ queue }: Backend, id: string): Promise<number> {
  const position = (await queue.current()).positionOfId(id);
  return queue.keys[position];
}

async function play(backend: Backend, word: string, keyOf: typeof keyAt): Promise<void> {
  const { api } = backend;
  if (word !== '-1') await api.queue.jump({ key: await keyOf(backend, word) });
  else if ((await api.player.status()).queueLength > 0) await api.player.resume();
}

async function seek({ api }: Backend, key: number, time: string): Promise<void> {
  const seconds = secondsOf(time);
  if (seconds < 0) badArgument(`Not a time: ${time}`);
  const { entry, state } = await api.player.status();
  if (entry?.key === key && state !== 'stopped') await api.player.seek({ seconds });
  else await api.queue.jump({ key, seconds });
}

export const PLAYER: Commands = {
  status: command(0, 0, statusText),
  currentsong: command(0, 0, async (session) => {
    const queue = await session.backend.queue.current();
    const { index } = await session.backend.api.player.status();
    if (index >= 0) await writeQueued(session, await queue.songs([index]));
  }),
  clearerror: command(0, 0, async ({ backend }) => {
    backend.clearedProblem = (await backend.api.player.status()).problem?.message;
  }),

  play: command(0, 1, ({ backend }, [position = '-1']) => play(backend, position, keyAt)),
  playid: command(0, 1, ({ backend }, [id = '-1']) => play(backend, id, keyOfId)),
  stop: command(0, 0, ({ backend }) => backend.api.player.stop()),
  pause: command(0, 1, async ({ backend: { api } }, [flag]) => {
    const { state } = await api.player.status();
    const pauses = flag === undefined ? state === 'playing' : flagOf(flag);
    if (state !== 'stopped') await (pauses ? api.player.pause() : api.player.resume());
  }),
  next: command(0, 0, async ({ backend }) => {
    await playing(backend);
    await backend.api.player.next();
    if ((await backend.api.player.status()).state === 'paused') await backend.api.player.resume();
  }),
  previous: command(0, 0, async ({ backend }) => {
    const { index, repeat } = await playing(backend);
    const { keys } = await backend.queue.current();
    await backend.api.queue.jump({ key: keys.at(index === 0 && repeat === 'off' ? 0 : index - 1)! });
  }),
  seek: command(2, 2, async ({ backend }, [position, time]) => seek(backend, await keyAt(backend, position), time)),
  seekid: command(2, 2, async ({ backend }, [id, time]) => seek(backend, await keyOfId(backend, id), time)),
  seekcur: command(1, 1, async ({ backend }, [time]) => {
    const step = secondsOf(time);
    const { seconds } = await playing(backend);
    await backend.api.player.seek({ seconds: Math.max(0, /^[+-]/.test(time) ? seconds + step : step) });
  }),

  getvol: command(0, 0, async ({ backend }) => lines({ volume: volumeOf(await backend.api.player.status()) })),
  setvol: command(1, 1, ({ backend }, [level]) => {
    const wanted = integerOf(level, { max: 100 });
    return setVolume(backend, () => wanted);
  }),
  volume: command(1, 1, ({ backend }, [change]) => {
    const step = integerOf(change, { min: -100, max: 100 });
    return setVolume(backend, (now) => now + step);
  }),

  random: command(1, 1, ({ backend }, [flag]) => backend.api.player.setOrder({ shuffle: flagOf(flag) })),
  repeat: command(1, 1, ({ backend }, [flag]) => backend.modes.set({ repeat: flagOf(flag) })),
  single: command(1, 1, async ({ backend }, [mode]) => {
    await backend.modes.set({ single: mode === 'oneshot' ? mode : flagOf(mode) ? '1' : '0' });
  }),
  consume: command(1, 1, ({ backend }, [flag]) => {
    backend.modes.consume = flagOf(flag);
    return backend.catchUp();
  }),
  crossfade: command(1, 1, async ({ backend: { api, output } }, [seconds]) => {
    await api.outputs.updateSound({ id: output.id, changes: { crossfadeSeconds: integerOf(seconds, { max: 12 }) } });
  }),
  replay_gain_status: command(0, 0, ({ backend }) => line('replay_gain_mode', backend.output.profile.replayGain)),
  replay_gain_mode: command(1, 1, async ({ backend: { api, output } }, [word]) => {
    const mode = word === 'auto' ? ((await api.player.status()).shuffle ? 'track' : 'album') : word;
    if (mode !== 'off' && mode !== 'track' && mode !== 'album') badArgument(`No such mode: ${word}`);
    await api.outputs.updateSound({ id: output.id, changes: { replayGain: mode } });
  }),
};
