import { z } from 'zod';
import { VERSION } from '../../version.ts';
import { settingsChangesSchema } from '../../playback/settings.ts';
import type { AppEvent } from '../../app/events.ts';
import { procedure } from '../procedure.ts';
import { subscription } from '../subscription.ts';

export const app = {
  about: procedure.handler(({ context }) => ({ version: VERSION, platform: process.platform, caller: context.caller })),
  /** Starts with the present player, library, outputs and settings, so a client needs nothing else to catch up. */
  events: procedure.handler(({ context, signal }) => subscription<AppEvent>((emit) => context.app.watch(emit), signal)),
  updateSettings: procedure
    .input(settingsChangesSchema)
    .handler(({ context, input }) => context.app.updateSettings(input)),
  setNetworkOutputs: procedure
    .input(z.object({ enabled: z.boolean() }))
    .handler(({ context, input }) => context.app.updateSettings({ networkOutputs: input.enabled })),
  /** Synthesises the demo album into the data folder, and returns when it is in the library. */
  addDemoAlbum: procedure.handler(({ context }) => context.app.addDemoAlbum()),
  /** The text of `onebit doctor`. */
  doctor: procedure.handler(({ context }) => context.app.doctor()),
};
