const SIZE = 900;
const ROWS = 17;
const PULSES = 72;
const MARGIN = 90;

/** A row of pulses whose density follows a sine: what a first-order modulator makes of it. */
function row(index: number): string {
  const pitch = (SIZE - 2 * MARGIN) / PULSES;
  const height = (SIZE - 2 * MARGIN) / ROWS;
  let error = 0;
  let pulses = '';
  for (let pulse = 0; pulse < PULSES; pulse++) {
    error += 0.5 + 0.46 * Math.sin((2 * Math.PI * pulse) / 48 + index * 0.33);
    if (error < 1) continue;
    error -= 1;
    pulses += `<rect x="${MARGIN + pulse * pitch}" y="${MARGIN + index * height}" width="${pitch * 0.62}" height="${height * 0.78}" rx="3"/>`;
  }
  return pulses;
}

export const COVER_SVG: string = `<svg xmlns="http://www.w3.org/2000/svg" width="${SIZE}" height="${SIZE}">
<linearGradient id="ink" gradientUnits="userSpaceOnUse" x1="0" y1="0" x2="${SIZE}" y2="${SIZE}">
<stop offset="0.1" stop-color="#ffd58a"/><stop offset="0.55" stop-color="#ff7d68"/><stop offset="0.95" stop-color="#8f6bff"/>
</linearGradient>
<rect width="${SIZE}" height="${SIZE}" fill="#15142b"/>
<g fill="url(#ink)">${Array.from({ length: ROWS }, (_, index) => row(index)).join('')}</g>
</svg>`;
