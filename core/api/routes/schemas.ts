import { z } from 'zod';

export const pathSchema = z.string().min(1).max(32_768);
