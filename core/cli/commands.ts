import type { Command } from 'commander';
import { registerServe } from './serve.ts';

/** Each command's file declares its options, and loads what it needs only when it runs, so that start-up is quick. */
export const COMMANDS: ((program: Command) => void)[] = [registerServe];
