import sharp from 'sharp';
import { seededRandom } from '../support/random.ts';

// Each is a ground, an ink for the lettering, and three colours.
const PALETTES = [
  ['#0f2a3d', '#f4ead5', '#f2a541', '#e4572e', '#3f88a8'],
  ['#efe6d2', '#221d18', '#c8401f', '#1f3a4d', '#dba53a'],
  ['#16130f', '#f0e3c8', '#d9a441', '#8c5a22', '#f0e3c8'],
  ['#b8352b', '#fff3e0', '#f7c59f', '#2b1b1b', '#ef8354'],
  ['#dfe7e2', '#15302b', '#2f6f62', '#8fb8a8', '#e08e5b'],
  ['#251b3d', '#f6e8ff', '#f2789f', '#7a5cc7', '#ffc98b'],
  ['#e9b83f', '#1b1a17', '#1b1a17', '#f7efdc', '#c4501b'],
  ['#123c35', '#f1ecd9', '#e6c97a', '#4f9a7d', '#0a211d'],
  ['#f3d9cc', '#3a1f24', '#d1603d', '#7b2d3b', '#f4a77b'],
  ['#1c4fa1', '#f5f2e8', '#f5f2e8', '#0d2552', '#f08a5d'],
  ['#2a2d31', '#e9edf0', '#9fc2cf', '#56666f', '#e9edf0'],
];

const times = (count, draw) => Array.from({ length: count }, (_, index) => draw(index)).join('');
const trace = (height) => times(61, (step) => `${step ? 'L' : 'M'}${step * 10} ${height(step * 10).toFixed(1)}`);

/** Each draws on a square of 600, and leaves its top for the lettering. */
const MOTIFS = [
  function hills(random, [ground, , ...colours]) {
    const sun = `<circle cx="${180 + random() * 260}" cy="290" r="92" fill="${colours[0]}"/>`;
    return (
      sun +
      times(5, (layer) => {
        const [phase, length] = [random() * 9, 70 + random() * 70];
        const outline = trace((x) => 340 + layer * 52 + 30 * Math.sin(x / length + phase));
        return `<path d="${outline}V600H0z" fill="${ground}"/><path d="${outline}V600H0z" fill="${colours[1 + (layer % 2)]}" opacity="${1 - layer * 0.16}"/>`;
      })
    );
  },
  function rings(random, [, , ...colours]) {
    const [x, drift] = [260 + random() * 120, random() * 8 - 4];
    return times(
      17,
      (ring) =>
        `<circle cx="${x + ring * drift}" cy="${400 - ring}" r="${12 + ring * 13}" fill="none" stroke="${colours[ring % 7 ? 0 : 1]}" stroke-width="${10 - ring / 2}"/>`,
    );
  },
  function quarters(random, [, , ...colours]) {
    return times(12, (cell) => {
      const turn = 90 * Math.floor(random() * 4);
      return `<path transform="translate(${75 + (cell % 4) * 150} ${225 + (cell >> 2) * 150}) rotate(${turn})" d="M-75 -75h150a150 150 0 0 1 -150 150z" fill="${colours[Math.floor(random() * 3)]}"/>`;
    });
  },
  function threads(random, [, , ...colours]) {
    const [phase, length] = [random() * 6, 60 + random() * 60];
    return times(44, (line) => {
      const outline = trace(
        (x) => 370 + (line - 22) * 4 + 120 * Math.sin(x / length + phase + line / 15) * Math.sin(x / 260 + line / 40),
      );
      return `<path d="${outline}" fill="none" stroke="${colours[line < 26 ? 0 : 2]}" stroke-width="1.8"/>`;
    });
  },
  function glow(random, [, , ...colours]) {
    const blobs = times(
      6,
      (blob) =>
        `<circle cx="${random() * 600}" cy="${300 + random() * 320}" r="${110 + random() * 90}" fill="${colours[blob % 3]}"/>`,
    );
    return `<filter id="soft" filterUnits="userSpaceOnUse" x="-200" y="-200" width="1000" height="1000"><feGaussianBlur stdDeviation="48"/></filter><g filter="url(#soft)">${blobs}</g>`;
  },
  function keys(random, [, , ...colours]) {
    return times(
      13,
      (key) =>
        `<rect x="${44 + key * 40}" y="${180 + random() * 210}" width="32" height="${150 + random() * 260}" fill="${colours[Math.floor(random() * 3)]}"/>`,
    );
  },
  function halftone(random, [, , ...colours]) {
    const [centreX, centreY] = [200 + random() * 220, 360 + random() * 60];
    return times(25 * 18, (dot) => {
      const [x, y] = [12 + (dot % 25) * 24, 180 + Math.floor(dot / 25) * 24];
      return `<circle cx="${x}" cy="${y}" r="${Math.max(0.8, 13 - Math.hypot(x - centreX, y - centreY) / 21)}" fill="${colours[0]}"/>`;
    });
  },
];

/** A JPEG cover. Neighbouring numbers give unlike ones. */
export function drawCover(number, title, artist) {
  const palette = PALETTES[number % PALETTES.length];
  const [x, anchor] = number % 3 === 1 ? [300, 'middle'] : [44, 'start'];
  const face = number % 2 ? 'font-weight="250" font-size="46"' : 'font-weight="700" font-size="42" letter-spacing="-1"';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="600" height="600">
    <rect width="600" height="600" fill="${palette[0]}"/>${MOTIFS[number % MOTIFS.length](seededRandom(number + 40), palette)}
    <g fill="${palette[1]}" font-family="Inter Display, Helvetica, sans-serif" text-anchor="${anchor}">
      <text x="${x}" y="84" ${face}>${title}</text>
      <text x="${x}" y="118" font-size="17" letter-spacing="3" opacity="0.85">${artist.toUpperCase()}</text>
    </g></svg>`;
  return sharp(Buffer.from(svg)).jpeg({ quality: 90 }).toBuffer();
}
