import type { Command } from 'commander';

/** Each command's file declares its options, and loads what it needs only when it runs, so that start-up is quick. */
export const COMMANDS: ((program: Command) => void)[] = [];
