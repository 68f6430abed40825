import { basename, extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { deviceGone } from '../../output/native/device-errors.ts';
import { addressFacing } from '../../output/network/addresses.ts';
import { didlFor } from '../../output/upnp/didl.ts';
import type { Renderer } from '../../output/upnp/renderer.ts';
import { workerFile } from '../../paths.ts';
import { WorkerPool } from '../../worker-pool.ts';
import type { TrackJob } from '../engine/protocol.ts';
import { secondsOf, type Examined, type Piece } from './piece.ts';

export type MediaRequest =
  | { type: 'examine'; job: TrackJob }
  | { type: 'offer'; piece: Piece; address: string; peer: string; mimeType: string }
  | { type: 'withdraw'; url: string }
  | { type: 'news' };

export interface Offer {
  url: string;
  bytes: number;
}

export type MediaNews =
  | { type: 'warning' | 'failed'; token: number; message: string }
  | { type: 'fetched'; token: number };

export interface Served {
  piece: Piece;
  url: string;
  metadata: string;
  /** The renderer has read it to its end. */
  isFetched?: boolean;
}

/** The main thread's handle on the thread that serves tracks. That thread, and its port, last only until `close`. */
export class Media {
  readonly #pool: WorkerPool<MediaRequest, unknown>;
  readonly #offered = new Set<string>();

  constructor(dataFolder: string) {
    this.#pool = new WorkerPool(1, () => new Worker(workerFile('media', import.meta.url), { workerData: dataFolder }));
  }

  examine(job: TrackJob): Promise<Examined> {
    return this.#pool.run({ type: 'examine', job }) as Promise<Examined>;
  }

  async serve(piece: Piece, { host, mimeTypes, device }: Renderer): Promise<Served> {
    const { route, tags, job } = piece.track;
    const address = addressFacing(host);
    if (!address) throw deviceGone(device.name, 'this computer has left its network');
    const mimeType = (route.wire.mode === 'native' && mimeTypes.dsf) || mimeTypes.wav;
    const { url, bytes } = (await this.#pool.run({ type: 'offer', piece, address, peer: host, mimeType })) as Offer;
    this.#offered.add(url);
    const title = tags.title || basename(job.ref.path, extname(job.ref.path));
    return { piece, url, metadata: didlFor({ ...tags, title, url, mimeType, bytes, seconds: secondsOf(piece) }) };
  }

  withdraw({ url }: Served): void {
    if (this.#offered.delete(url)) void this.#pool.run({ type: 'withdraw', url });
  }

  news(): Promise<MediaNews[]> {
    return this.#pool.run({ type: 'news' }) as Promise<MediaNews[]>;
  }

  close(): void {
    this.#offered.clear();
    void this.#pool.close();
  }
}
