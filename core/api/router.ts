import type { RouterClient } from '@orpc/server';
import { analysis } from './routes/analysis.ts';
import { app } from './routes/app.ts';
import { exportSelection } from './routes/export.ts';
import { files } from './routes/files.ts';
import { jobs } from './routes/jobs.ts';
import { library } from './routes/library.ts';
import { mpd } from './routes/mpd.ts';
import { equaliser, outputs, setup } from './routes/outputs.ts';
import { player } from './routes/player.ts';
import { playlists } from './routes/playlists.ts';
import { queue } from './routes/queue.ts';
import { remote } from './routes/remote.ts';
import { sound } from './routes/sound.ts';
import { tags } from './routes/tags.ts';

/** The one API, offered over Electron's IPC and over the WebSocket. */
export const router = {
  app,
  player,
  queue,
  library,
  playlists,
  tags,
  outputs,
  setup,
  equaliser,
  sound,
  export: exportSelection,
  jobs,
  analysis,
  remote,
  mpd,
  files,
};

export type Api = RouterClient<typeof router>;
