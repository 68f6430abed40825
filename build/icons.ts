import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { builtFile, packageRoot } from '../core/paths.ts';
import { writeBuilt } from './bundles.ts';

const SOURCES = join(packageRoot, 'assets', 'icons');
const SMALL = 16;

export function drawIcon(source: string, size: number): Promise<Buffer> {
  return sharp(join(SOURCES, source)).resize(size).png().toBuffer();
}

async function draw(source: string, size: number, ...target: string[]): Promise<void> {
  writeBuilt(builtFile(...target), await drawIcon(source, size));
}

/** Draws the SVG sources at the sizes that the page, the window, the tray and the taskbar need. */
export async function buildIcons(): Promise<void> {
  writeBuilt(builtFile('renderer', 'icon.svg'), readFileSync(join(SOURCES, 'icon.svg')));
  await draw('icon.svg', 180, 'renderer', 'icon.png');
  await draw('icon.svg', 256, 'icons', 'icon.png');
  for (const source of readdirSync(SOURCES).filter((name) => name.endsWith('.svg') && name !== 'icon.svg')) {
    await draw(source, SMALL, 'icons', `${basename(source, '.svg')}.png`);
    await draw(source, 2 * SMALL, 'icons', `${basename(source, '.svg')}@2x.png`);
  }
}
