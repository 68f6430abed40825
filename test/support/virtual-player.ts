import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { levelOf } from '../../core/playback/engine/level.ts';
import { Outputs } from '../../core/playback/outputs.ts';
import { Player } from '../../core/playback/player.ts';
import { EngineRig } from './engine-rig.ts';
import { processDac } from './live-player.ts';
import { scratchFolder } from './scratch.ts';

/** Stands in for the threads' messages: the same calls, made straight on the rig's decoder and pump. */
function pathThrough(rig) {
  const path = new EventEmitter();
  let ended = Promise.withResolvers();
  rig.onEvent = (event) => {
    if (event.type === 'released') {
      path.releasing = false;
      ended.resolve();
    }
    if (event.type !== 'paused') path.emit('event', event);
  };
  const release = () => {
    path.releasing = true;
    rig.pump.release();
    ended = Promise.withResolvers();
    return ended.promise;
  };
  return Object.assign(path, {
    enqueue: (job) => rig.decoder.obey({ type: 'enqueue', job: structuredClone(job) }),
    drop: (tokens, lastKept) => rig.drop(tokens, lastKept),
    setEffects(token, effects) {
      rig.pump.setLevel(token, levelOf(effects));
      rig.decoder.obey({ type: 'effects', token, effects });
    },
    setFades: (fades) => void (rig.pump.fades = fades),
    run: () => rig.pump.run(),
    async pause() {
      rig.pump.pause();
      return rig.events.at(-1).position;
    },
    release,
    close: release,
  });
}

/** The real player and outputs over the engine's rig, on its virtual clock. The test DAC lends its list of devices. */
export async function virtualPlayer(parts = {}) {
  processDac();
  const rig = new EngineRig({ encoding: 's32' });
  rig.pump.pause();
  const notices = [];
  const home = scratchFolder();
  const outputs = new Outputs(home, (message) => notices.push(message));
  await outputs.refresh();
  const settings = { fades: true, releaseAfterSeconds: 0 };
  const engine = pathThrough(rig);
  const player = new Player({ engine, outputs, settings, ...parts });
  player.on('notice', ({ message }) => notices.push(message));

  /** Waits for a command and all that it sets off. The clock runs only for a lead-out, so the disk's pace counts for nothing. */
  async function settle(command) {
    let done = false;
    const all = Promise.resolve(command)
      .then(() => player.editQueue(() => {}))
      .finally(() => (done = true));
    all.catch(() => {});
    while (!done) await (engine.releasing ? rig.run(0.001) : sleep(1));
    return all;
  }
  return { rig, player, outputs, notices, home, settle };
}
