import type { RouterClient } from '@orpc/server';
import { app } from './routes/app.ts';
import { exportSelection } from './routes/export.ts';
import { equaliser, outputs, setup } from './routes/outputs.ts';
import { player, queue } from './routes/player.ts';

/** The one API, offered over Electron's IPC and over the WebSocket. */
export const router = {
  app,
  player,
  queue,
  outputs,
  setup,
  equaliser,
  export: exportSelection,
};

export type Api = RouterClient<typeof router>;
