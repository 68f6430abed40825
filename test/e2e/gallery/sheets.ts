import sharp from 'sharp';

/** Lays pictures of one size out on as many sheets as they need, named STEM-1.png and so on. */
export async function saveSheets(stem, pictures, { across, down, width }) {
  const small = await Promise.all(
    pictures.map((picture) => sharp(picture).resize(width).toBuffer({ resolveWithObject: true })),
  );
  for (let first = 0; first < small.length; first += across * down) {
    const part = small.slice(first, first + across * down);
    const [stepX, stepY] = [width + 8, part[0].info.height + 8];
    const size = { width: stepX * Math.min(across, part.length), height: stepY * Math.ceil(part.length / across) };
    await sharp({ create: { ...size, channels: 3, background: '#777' } })
      .composite(
        part.map(({ data }, at) => ({
          input: data,
          left: stepX * (at % across),
          top: stepY * Math.floor(at / across),
        })),
      )
      .toFile(`${stem}-${1 + first / (across * down)}.png`);
  }
}
