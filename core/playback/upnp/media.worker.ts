/** Opens, converts and serves tracks for renderers, off the main thread. */
import { workerData } from 'node:worker_threads';
import { messageOf } from '../../errors.ts';
import { openSource, trackInfo } from '../../formats/open.ts';
import { MediaServer } from '../../output/upnp/media-server.ts';
import { answerRequests } from '../../worker-pool.ts';
import { OpenTrack } from '../engine/decode/open-track.ts';
import type { TrackJob } from '../engine/protocol.ts';
import { FilterStore } from '../filter-store.ts';
import type { MediaNews, MediaRequest, Offer } from './media.ts';
import { pieceFile } from './piece-file.ts';
import type { Examined } from './piece.ts';

const server = new MediaServer();
const filters = new FilterStore(workerData as string);
const news = new Map<string, MediaNews>();
/** Each reading of a range meets the same faults again. */
const tell = (item: MediaNews): void => void news.set(`${item.token} ${item.type}`, item);

async function examine(job: TrackJob): Promise<Examined> {
  const track = await OpenTrack.open(job, new AbortController().signal, openSource, () => {});
  track.close();
  const { title, artist, album } = (await trackInfo(job.ref)).tags;
  return { job, route: track.route, frames: track.frames, tags: { title, artist, album } };
}

async function offer({ piece, address, peer, mimeType }: Extract<MediaRequest, { type: 'offer' }>): Promise<Offer> {
  const { token } = piece.track.job;
  const told = new Set<string>();
  const onWarning = (message: string): void => {
    if (!told.has(message)) tell({ type: 'warning', token, message });
    told.add(message);
  };
  const file = pieceFile(piece, { loadFilter: filters.load, onWarning });
  async function* read(start: number, end: number): AsyncGenerator<Uint8Array> {
    const blocks = file.read(start, end);
    try {
      for (;;) {
        // Only a failure to make the audio is the track's. One to deliver it is thrown in at the yield.
        const { done, value } = await blocks.next().catch((error: unknown) => {
          tell({ type: 'failed', token, message: messageOf(error) });
          throw error;
        });
        if (done) break;
        yield value;
      }
    } finally {
      await blocks.return(undefined);
    }
    if (end === file.bytes) tell({ type: 'fetched', token });
  }
  const { bytes, extension } = file;
  return { url: await server.offer(address, { peer, mimeType, extension, bytes, read }), bytes };
}

answerRequests((request: MediaRequest): unknown => {
  switch (request.type) {
    case 'examine':
      return examine(request.job);
    case 'offer':
      return offer(request);
    case 'withdraw':
      return server.withdraw(request.url);
    case 'news': {
      const items = [...news.values()];
      news.clear();
      return items;
    }
  }
});
