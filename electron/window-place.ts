import { join } from 'node:path';
import { screen, type BrowserWindow, type Rectangle } from 'electron';
import { z } from 'zod';
import { readJsonFile, writeJsonFile } from '../core/json-file.ts';
import { dataFolder } from '../core/paths.ts';

const FIRST_SIZE = { width: 1280, height: 820 };
/** How much of the title bar must be on a screen for the window to be within reach. */
const GRIP = 64;

const placeSchema = z.object({
  version: z.literal(1),
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().min(1), height: z.int().min(1) }),
  maximised: z.boolean(),
});

const placeFile = (): string => join(dataFolder(), 'window.json');

function isWithinReach({ x, y, width }: Rectangle, area: Rectangle): boolean {
  const across = Math.min(x + width, area.x + area.width) - Math.max(x, area.x);
  return across >= GRIP && y > area.y - GRIP / 4 && y < area.y + area.height - GRIP;
}

/** Where the window last was, unless that screen is gone. With no position, Electron centres it. */
export function recallPlace(): { bounds: Partial<Rectangle>; maximised: boolean } {
  const place = readJsonFile(placeFile(), (value) => placeSchema.parse(value), console.error);
  if (place && screen.getAllDisplays().some(({ workArea }) => isWithinReach(place.bounds, workArea))) return place;
  const wanted = place?.bounds ?? FIRST_SIZE;
  const room = screen.getPrimaryDisplay().workArea;
  const bounds = { width: Math.min(wanted.width, room.width), height: Math.min(wanted.height, room.height) };
  return { bounds, maximised: place?.maximised ?? false };
}

export function rememberPlace(window: BrowserWindow): void {
  try {
    writeJsonFile(placeFile(), { version: 1, bounds: window.getNormalBounds(), maximised: window.isMaximized() });
  } catch (error) {
    console.error(error);
  }
}
