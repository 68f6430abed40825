import { z } from 'zod';
import { eqResponseDb, headroomDb } from '../../dsp/equaliser.ts';
import { parseEqText } from '../../formats/eq-text.ts';
import { listInputs } from '../../output/loopback.ts';
import { MIN_VOLUME_DB, profileChangesSchema } from '../../output/profile-schema.ts';
import { eqBandsSchema } from '../../output/sound-profile-schema.ts';
import { handLevelToDevice } from '../../playback/device-volume.ts';
import { procedure } from '../procedure.ts';

const output = z.object({ id: z.string().max(1000) });
const uploadedFile = z.object({ fileName: z.string().max(1000), base64: z.base64() });

/** What a remote may change: nothing here can make a DAC hiss or jump to full volume by itself. */
const soundChanges = profileChangesSchema.pick({
  replayGain: true,
  crossfadeSeconds: true,
  eqEnabled: true,
  eqBands: true,
});

export const outputs = {
  list: procedure.handler(({ context }) => context.app.outputs.refresh()),
  /** Music that is playing moves to it, and goes on from the same place. */
  select: procedure.input(output).handler(({ context, input }) => context.app.outputs.select(input.id)),
  updateSound: procedure
    .input(output.extend({ changes: soundChanges }))
    .handler(({ context, input }) => context.app.outputs.updateProfile(input.id, input.changes)),
  /** Any field. The DoP switch sets `confirmed.dop`. */
  updateProfile: procedure
    .input(output.extend({ changes: profileChangesSchema }))
    .handler(async ({ context: { app }, input: { id, changes } }) => {
      app.outputs.updateProfile(id, await handLevelToDevice(app.outputs.find(id), changes));
    }),
  /** Moves the device's own control. At 0 dB it may be very loud, so a front end warns first. */
  setDeviceVolume: procedure
    .input(output.extend({ db: z.number().min(MIN_VOLUME_DB).max(0).optional(), muted: z.boolean().optional() }))
    .handler(({ context, input: { id, ...change } }) => context.app.outputs.setDeviceVolume(id, change)),
  forgetProfile: procedure.input(output).handler(({ context, input }) => context.app.outputs.forgetProfile(input.id)),
  /** The text of a profile file. */
  exportProfile: procedure.input(output).handler(({ context, input }) => context.app.outputs.exportProfile(input.id)),
  importProfile: procedure
    .input(output.extend(uploadedFile.shape))
    .handler(({ context, input }) =>
      context.app.outputs.importProfile(input.id, Buffer.from(input.base64, 'base64'), input.fileName),
    ),

  /** Inputs that could hear an output through a loopback cable or driver. */
  inputs: procedure.handler(() => listInputs()),
  /** Takes a few seconds, and pauses the music. Every output but the Virtual DAC needs an `inputId`. */
  testBitPerfect: procedure
    .input(output.extend({ inputId: z.string().max(1000).optional() }))
    .handler(({ context, input }) => context.app.deviceSetup.testBitPerfect(input.id, input.inputId)),
};

/** The guided setup. Each call answers at once with the next screen, whose sound then starts. */
export const setup = {
  start: procedure.input(output).handler(({ context, input }) => context.app.deviceSetup.startSetup(input.id)),
  answer: procedure
    .input(z.object({ choice: z.string().max(100) }))
    .handler(({ context, input }) => context.app.deviceSetup.answerSetup(input.choice)),
  cancel: procedure.handler(({ context }) => context.app.deviceSetup.cancelSetup()),
};

/** At this rate the bands have their analogue shape, which they keep to 20 kHz at every other. */
const CURVE_RATE = 352_800;

export const equaliser = {
  /** The bands' response, and the gain that is applied with them so that a boost cannot clip. */
  response: procedure
    .input(z.object({ bands: eqBandsSchema, frequencies: z.array(z.number().min(1).max(100_000)).max(2000) }))
    .handler(({ input }) => ({
      db: eqResponseDb(input.bands, CURVE_RATE, input.frequencies),
      headroomDb: headroomDb(input.bands),
    })),
  /** Reads Equalizer APO or AutoEQ text. */
  parse: procedure
    .input(uploadedFile)
    .handler(({ input }) => parseEqText(Buffer.from(input.base64, 'base64'), input.fileName)),
};
