import { z } from 'zod';
import { CROSSFADE_CURVES, CROSSFEEDS, UPSAMPLING_FILTERS } from '../dsp/effects.ts';
import { SOUND_LIMITS } from './sound-profile.ts';

export const eqBandsSchema = z
  .array(
    z.object({
      type: z.enum(['peak', 'low-shelf', 'high-shelf', 'low-pass', 'high-pass', 'notch']),
      frequency: z.number().min(1).max(100_000),
      q: z.number().min(0.01).max(100),
      gainDb: z.number().min(-60).max(30),
    }),
  )
  .max(SOUND_LIMITS.bands);

const speaker = z.enum(['FL', 'FR', 'C', 'LFE', 'BL', 'BR', 'BC', 'SL', 'SR']);
const delayMs = z.number().min(0).max(SOUND_LIMITS.delayMs);

const filterRef = z.object({
  id: z.string().regex(/^[0-9a-f]{32}$/),
  name: z.string().max(1000),
  rates: z.array(z.number()).max(64),
  taps: z.number().min(1),
  tailSeconds: z.number().min(0).max(60),
  peakDb: z.number(),
  thirdsDb: z.array(z.number()).length(31),
});

const soundSettings = z.object({
  eqEnabled: z.boolean(),
  eqBands: eqBandsSchema,
  eqChannels: z.partialRecord(
    speaker,
    z.object({
      bands: eqBandsSchema,
      gainDb: z.number().min(-120).max(0),
      delayMs,
      delaySamples: z.int().min(0).max(SOUND_LIMITS.delaySamples),
    }),
  ),
  eqFilter: filterRef.nullable(),
  convolutionEnabled: z.boolean(),
  convolution: filterRef.nullable(),
  crossfeed: z.enum(['off', ...CROSSFEEDS]),
  speakers: z.partialRecord(
    speaker,
    z.object({
      gainDb: z.number().min(SOUND_LIMITS.lowestLevelDb).max(SOUND_LIMITS.highestLevelDb),
      delayMs,
      inverted: z.boolean(),
    }),
  ),
  balance: z.number().min(-1).max(1),
});

export const presetNameSchema = z.string().trim().min(1).max(SOUND_LIMITS.presetName);

export const soundProfileSchema = soundSettings.extend({
  presets: z.array(z.object({ name: presetNameSchema, settings: soundSettings })).max(SOUND_LIMITS.presets),
  comparing: z.boolean(),
  muted: z.boolean(),
  upsample: z.union([
    z.enum(['off', 'max']),
    z.int().min(SOUND_LIMITS.lowestUpsampledRate).max(SOUND_LIMITS.highestUpsampledRate),
  ]),
  upsamplingFilter: z.enum(UPSAMPLING_FILTERS),
  dsdGainDb: z.number().min(0).max(SOUND_LIMITS.dsdGainDb),
  crossfadeCurve: z.enum(CROSSFADE_CURVES),
});
