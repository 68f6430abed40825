import { z } from 'zod';
import { DSD_MULTIPLES, DSD_TRANSPORTS } from './profile.ts';
import { soundProfileSchema } from './sound-profile-schema.ts';

export const MIN_VOLUME_DB = -120;

const multipleOrNone = z.literal([0, ...DSD_MULTIPLES]);

/** Any of a profile's fields. Those that are left out keep their value, so older files stay valid as fields are added. */
export const profileChangesSchema = z
  .object({
    confirmed: z.object({ native: multipleOrNone, dop: multipleOrNone, 'dop-pair': multipleOrNone }),
    dsd48k: z.boolean(),
    lockSeconds: z.number().min(0).max(10),
    swappedModes: z.array(z.enum(['native', 'dop', 'dop-pair', 'pcm'])).max(4),
    bufferMs: z.number().min(100).max(2000),
    exclusive: z.boolean().nullable(),
    maxPcmRate: z.number().min(44_100).max(3_072_000).nullable(),
    dsdFallback: z.enum(['pcm', 'lower-dsd']),
    pcmToDsd: z.literal([0, 64, 128, 256, 512]),
    cornerHz: z.number().min(20_000).max(150_000).nullable(),
    volume: z.enum(['fixed', 'software', 'device']),
    deviceDb: z.number().min(MIN_VOLUME_DB).max(0).nullable(),
    volumeKeepsDsd: z.array(z.enum(DSD_TRANSPORTS)).max(3),
    volumeDb: z.number().min(MIN_VOLUME_DB).max(0),
    replayGain: z.enum(['off', 'track', 'album']),
    crossfadeSeconds: z.number().min(0).max(12),
    ...soundProfileSchema.shape,
    verifiedAt: z.string().max(40).nullable(),
  })
  .partial();
