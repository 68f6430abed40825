const PICTURE = /\.(jpe?g|png|webp|gif|avif|tiff?)$/i;
const BEST_FIRST = [
  /^(cover|front)\.\w+$/i,
  /^(folder|album)\.\w+$/i,
  /front/i,
  /^(?!.*(back|rear)).*(cover|folder|albumart)/i,
];
const NOT_THE_FRONT = /(?<![a-z])(back|rear|tray|inlay|inside|disc|cd|spine|artist|logo|fanart|spectrum)(?![a-z])/i;

export const ARTWORK_FOLDER = /^(art|artwork|covers?|scans?|images)$/i;

export function isPicture(name: string): boolean {
  return PICTURE.test(name) && !name.startsWith('._');
}

/** The likeliest front cover among the names of pictures. */
export function chooseCover(pictures: string[]): string | undefined {
  for (const pattern of BEST_FIRST) {
    const found = pictures.find((name) => pattern.test(name));
    if (found) return found;
  }
  return pictures.find((name) => !NOT_THE_FRONT.test(name));
}
