import { z } from 'zod';

export const pathSchema = z.string().min(1).max(32_768);

export const trackRefSchema = z.object({
  path: pathSchema,
  track: z.int().min(1).optional(),
  area: z.enum(['stereo', 'multichannel']).optional(),
});
