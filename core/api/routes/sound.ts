import { z } from 'zod';
import type { App } from '../../app/app.ts';
import { filterHeadroomDb } from '../../dsp/convolution/filter.ts';
import { OnebitError } from '../../errors.ts';
import { deletingPreset, savingPreset, usingPreset } from '../../output/sound-presets.ts';
import { presetNameSchema, soundProfileSchema } from '../../output/sound-profile-schema.ts';
import type { SoundProfile } from '../../output/sound-profile.ts';
import { effectsFor } from '../../playback/effects-for.ts';
import { FilterStore } from '../../playback/filter-store.ts';
import { lighterChain, type LighterChain } from '../../playback/route/lighter.ts';
import { planRoute } from '../../playback/route/plan.ts';
import { importSoundApart } from '../../playback/sound/import-apart.ts';
import type { SoundFile } from '../../playback/sound/import-sound.ts';
import { toneOf } from '../../playback/sound/tone.ts';
import type { Output } from '../../playback/types.ts';
import { procedure } from '../procedure.ts';

/** The default is the current output. */
const output = z.object({ id: z.string().max(1000).optional() });
const preset = output.extend({ name: presetNameSchema });
const path = z.string().min(1).max(4096);

/** A filter's headroom is taken on trust from its reference, so those are not among these. */
const changes = soundProfileSchema
  .omit({ eqFilter: true, convolution: true, presets: true, upsample: true, dsdGainDb: true })
  .extend({ eqFilter: z.null(), convolution: z.null() })
  .partial();

function outputOf({ outputs }: App, id: string | undefined): Output {
  return id === undefined ? outputs.current() : outputs.find(id);
}

function change(app: App, id: string | undefined, make: (profile: SoundProfile) => Partial<SoundProfile>): void {
  const found = outputOf(app, id);
  app.outputs.updateProfile(found.id, make(found.profile));
}

async function load(app: App, id: string | undefined, file: SoundFile): Promise<{ warnings: string[] }> {
  const target = outputOf(app, id).id;
  const imported = await importSoundApart(file, app.dataFolder);
  change(app, target, () => ({ ...imported.changes, comparing: false }));
  return { warnings: imported.warnings };
}

async function lighterNow({ player, outputs }: App): Promise<LighterChain | undefined> {
  const info = player.status().entry?.info;
  if (!info) return undefined;
  const target = await outputs.target();
  return lighterChain(planRoute(info.format, target), target.profile, effectsFor(info, target.profile));
}

export const sound = {
  update: procedure
    .input(output.extend({ changes }))
    .handler(({ context, input }) => change(context.app, input.id, () => input.changes)),
  /** It works where the volume is fixed too. */
  mute: procedure
    .input(output.extend({ muted: z.boolean() }))
    .handler(({ context, input }) => change(context.app, input.id, () => ({ muted: input.muted }))),

  /** Turns on an impulse response, a Convolver .cfg or a zip of them. One that is refused changes nothing. */
  loadFilter: procedure
    .input(output.extend({ path, rate: z.int().optional() }))
    .handler(({ context, input }) =>
      load(context.app, input.id, { kind: 'filter', path: input.path, rate: input.rate }),
    ),
  /** Turns on an Equalizer APO file. With `base64`, `path` only names it, and it cannot name other files. */
  loadEq: procedure.input(output.extend({ path, base64: z.base64().optional() })).handler(({ context, input }) => {
    const bytes = input.base64 === undefined ? undefined : Buffer.from(input.base64, 'base64');
    return load(context.app, input.id, { kind: 'eq', path: input.path, bytes });
  }),
  /** The gain of the output's two filters into each speaker, at a hundred steps to a decade from 20 Hz to 20 kHz. */
  filterCurves: procedure.input(output).handler(async ({ context: { app }, input }) => {
    const { eqFilter, convolution } = outputOf(app, input.id).profile;
    const store = new FilterStore(app.dataFolder);
    return {
      eqFilter: eqFilter ? await store.curves(eqFilter) : [],
      convolution: convolution ? await store.curves(convolution) : [],
    };
  }),
  /** By how much the equaliser lowers the level, so that its boosts cannot clip. */
  headroom: procedure.input(output).handler(({ context, input }) => {
    const { eqHeadroomDb, filters } = toneOf({ ...outputOf(context.app, input.id).profile, convolutionEnabled: false });
    return { equaliserDb: filters.reduce((db, filter) => db + filterHeadroomDb(filter), eqHeadroomDb) };
  }),

  savePreset: procedure
    .input(preset)
    .handler(({ context, input }) => change(context.app, input.id, (profile) => savingPreset(profile, input.name))),
  usePreset: procedure
    .input(preset)
    .handler(({ context, input }) => change(context.app, input.id, (profile) => usingPreset(profile, input.name))),
  deletePreset: procedure
    .input(preset)
    .handler(({ context, input }) => change(context.app, input.id, (profile) => deletingPreset(profile, input.name))),

  /** What `lighten` would do for the current track, as the words of a button. */
  lighter: procedure.handler(async ({ context }) => (await lighterNow(context.app))?.label ?? null),
  /** Takes the step down that a `too-slow` problem offers, and plays on. */
  lighten: procedure.handler(async ({ context: { app } }) => {
    const lighter = await lighterNow(app);
    if (!lighter) throw new OnebitError('invalid', 'There is no lighter way to play this');
    app.outputs.updateProfile(app.outputs.current().id, lighter.changes);
    await app.player.resume();
  }),
};
