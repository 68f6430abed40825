import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(import.meta.dirname, '../../docs/plots');
const [WIDTH, HEIGHT] = [800, 420];
const [LEFT, RIGHT, TOP, BOTTOM] = [76, 776, 64, 368];
/** Told apart with any kind of colour blindness. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00'];

const escape = (text) => String(text).replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const text = (x, y, words, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${escape(words)}</text>`;
const tickLabel = (value) => (Math.abs(value) >= 1000 ? `${value / 1000}k` : String(value)).replace('-', '−');

function ticksOf({ from, to, log }) {
  const decades = Array.from({ length: 16 }, (_, power) => 10 ** (power - 8));
  const round = decades.flatMap((decade) => [decade, 2 * decade, 5 * decade]);
  if (log) return round.filter((tick) => tick >= from && tick <= to);
  const step = round.find((candidate) => (to - from) / candidate <= 12);
  const first = Math.ceil(from / step - 1e-9);
  const length = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

function scaleOf({ from, to, log }, start, end) {
  const warp = log ? Math.log : (value) => value;
  const share = (value) => (warp(value) - warp(from)) / (warp(to) - warp(from));
  return (value) => start + (end - start) * Math.max(-0.05, Math.min(1.05, share(value)));
}

/** Where points crowd one column of pixels, the highest stands for them, or the highest and lowest for a waveform. */
function thin(points, waveform) {
  const columns = Map.groupBy(points, ([x]) => Math.round(x)).values();
  return [...columns].flatMap((column) => {
    const top = column.reduce((best, point) => (point[1] < best[1] ? point : best));
    const foot = column.reduce((best, point) => (point[1] > best[1] ? point : best));
    return waveform && top !== foot ? [top, foot].sort((a, b) => a[0] - b[0]) : [top];
  });
}

/**
 * Draws docs/plots/NAME.svg. An axis is `{ label, from, to, log? }`.
 * A series is `{ label, points: [[x, y], ...], dashed?, waveform? }`, in order of x; the first is drawn on top.
 */
export function plot(name, { title, x, y, series }) {
  const [across, down] = [scaleOf(x, LEFT, RIGHT), scaleOf(y, BOTTOM, TOP)];
  const grid = [
    ...ticksOf(x).map((tick) => {
      const at = across(tick).toFixed(1);
      return `<path d="M${at} ${TOP}V${BOTTOM}" stroke="#e3e3e3"/>${text(at, BOTTOM + 18, tickLabel(tick))}`;
    }),
    ...ticksOf(y).map((tick) => {
      const at = Math.round(down(tick));
      return `<path d="M${LEFT} ${at}H${RIGHT}" stroke="#e3e3e3"/>${text(LEFT - 8, at + 4, tickLabel(tick), 'text-anchor="end"')}`;
    }),
  ];
  const stroke = (index) =>
    `fill="none" stroke="${COLOURS[index]}" stroke-width="1.5"${series[index].dashed ? ' stroke-dasharray="6 4"' : ''}`;
  const lines = series.map(({ points, waveform = false }, index) => {
    const placed = points.filter(([at]) => at >= x.from && at <= x.to).map(([at, level]) => [across(at), down(level)]);
    const path = thin(placed, waveform).map((point) => point.map((value) => value.toFixed(1)).join(','));
    return `<polyline points="${path.join(' ')}" ${stroke(index)} stroke-linejoin="round" clip-path="url(#frame)"/>`;
  });
  let pen = LEFT;
  const legend = series.map(({ label }, index) => {
    const start = pen;
    pen += 50 + 7 * label.length;
    return `<path d="M${start} 48h22" ${stroke(index)}/>${text(start + 28, 52, label, 'text-anchor="start"')}`;
  });
  const frame = `x="${LEFT}" y="${TOP}" width="${RIGHT - LEFT}" height="${BOTTOM - TOP}"`;
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" font-family="sans-serif" font-size="13" text-anchor="middle" fill="#222">`,
    `<title>${escape(title)}</title><rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    `<clipPath id="frame"><rect ${frame}/></clipPath>`,
    text(LEFT, 26, title, 'text-anchor="start" font-size="15" font-weight="bold"'),
    ...legend,
    ...grid,
    ...lines.reverse(),
    `<rect ${frame} fill="none" stroke="#888"/>`,
    text((LEFT + RIGHT) / 2, HEIGHT - 12, x.label),
    text(-(TOP + BOTTOM) / 2, 16, y.label, 'transform="rotate(-90)"'),
    '</svg>\n',
  ];
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, `${name}.svg`), parts.join('\n'));
}
