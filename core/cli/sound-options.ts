import type { Command } from 'commander';

export interface SoundOptions {
  eq?: string;
}

/** Adds the options of `setup` that shape the sound. */
export function addSoundOptions(setup: Command): void {
  setup.option('--eq <file>', 'Equalizer APO or AutoEQ text, or "off"');
}
