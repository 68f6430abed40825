import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { exists } from '../exists.ts';
import { makeFolder } from '../folders.ts';
import { openByteFile } from '../formats/byte-file.ts';
import { systemPath } from '../formats/raw-names.ts';
import { loadSharp } from '../load-sharp.ts';
import { COVER_ID, coverIdOf } from './catalogue/cover-ids.ts';
import { placeOf } from './model/path-names.ts';
import { replaceFile } from '../replace-file.ts';
import { chooseCover, isPicture } from './scan/pictures.ts';
import { contentStamp, stampOf } from './scan/stamp.ts';
import type { Store } from './store/store.ts';

/** A booklet's page, scanned as a TIFF. */
const LARGEST_PICTURE_BYTES = 200 * 2 ** 20;
const SIZES = [64, 128, 256, 512, 1024, 2048];
/** A screenful of albums asks all at once. More at a time would fill the thread pool that playback reads through. */
const AT_ONCE = 2;

async function readPicture(path: string): Promise<Uint8Array | undefined> {
  if (!isPicture(path)) return (await (await import('../formats/open.ts')).readCover(path))?.bytes;
  const file = await openByteFile(path);
  try {
    return file.size <= LARGEST_PICTURE_BYTES ? await file.read(0, file.size) : undefined;
  } finally {
    await file.close();
  }
}

async function pictureBeside(path: string): Promise<string | undefined> {
  for (const folder of new Set([dirname(path), placeOf(dirname(path)).home])) {
    const name = chooseCover((await readdir(folder).catch(() => [])).filter(isPicture).sort());
    if (name) return join(folder, name);
  }
  return undefined;
}

/** JPEG thumbnails, made when first asked for and kept in a folder that may be emptied at any time. */
export class Covers {
  readonly #store: Store;
  readonly #folder: string;
  readonly #making = new Map<string, Promise<boolean>>();
  /** The pictures that no scan has noted, by their ids. */
  readonly #outside = new Map<string, string>();
  readonly #waiting: (() => void)[] = [];
  #busy = 0;

  constructor(store: Store, folder: string) {
    this.#store = store;
    this.#folder = folder;
  }

  /** While the source cannot be read, as on an unplugged drive, any size that was made before will do. */
  async file(coverId: string, size: number): Promise<string | undefined> {
    if (!COVER_ID.test(coverId)) return undefined;
    const pathFor = (pixels: number): string => join(this.#folder, coverId.slice(0, 2), `${coverId}-${pixels}.jpg`);
    const pixels = SIZES.find((step) => step >= size) ?? SIZES.at(-1)!;
    const path = pathFor(pixels);
    if (await exists(path)) return path;
    if (!this.#making.has(path))
      this.#making.set(
        path,
        this.#inTurn(() => this.#make(coverId, pixels, path)).finally(() => this.#making.delete(path)),
      );
    if (await this.#making.get(path)) return path;
    for (const other of SIZES.toReversed().map(pathFor)) if (await exists(other)) return other;
    return undefined;
  }

  /** For a file outside the library: its own picture, or else one beside it. */
  async idFor(given: string): Promise<string | null> {
    const path = resolve(given);
    const { probe } = await import('../formats/open.ts');
    const source = (await probe(path).catch(() => undefined))?.hasCover ? path : await pictureBeside(path);
    return source ? this.idOfPicture(source) : null;
  }

  /** The id holds until Onebit is closed. */
  async idOfPicture(path: string): Promise<string | null> {
    const stats = await stat(systemPath(path)).catch(() => undefined);
    const id = stats ? coverIdOf(path, contentStamp(stampOf(stats))) : null;
    if (id) this.#outside.set(id, path);
    return id;
  }

  /** The latest request goes first, as it is the one on the screen. */
  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#busy >= AT_ONCE) await new Promise<void>((start) => this.#waiting.push(start));
    else this.#busy++;
    try {
      return await work();
    } finally {
      const next = this.#waiting.pop();
      if (next) next();
      else this.#busy--;
    }
  }

  /** A picture that is missing or damaged is simply no cover. */
  async #make(coverId: string, pixels: number, path: string): Promise<boolean> {
    const source =
      this.#outside.get(coverId) ??
      this.#store.value<string | undefined>('SELECT path FROM covers WHERE id = ?', coverId);
    const picture = source && (await readPicture(source).catch(() => undefined));
    if (!picture || picture.length === 0) return false;
    const sharp = loadSharp();
    const thumbnail = await sharp(picture, { failOn: 'none', autoOrient: true })
      .resize(pixels, pixels, { fit: 'inside', withoutEnlargement: true })
      .flatten({ background: 'white' })
      .jpeg({ quality: 86 })
      .toBuffer()
      .catch(() => undefined);
    if (!thumbnail) return false;
    // With a full disk the album is shown without its picture.
    return makeFolder(dirname(path))
      .then(() => replaceFile(path, thumbnail, { flush: false }))
      .then(
        () => true,
        () => false,
      );
  }
}
