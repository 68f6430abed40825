import type { ReactNode } from 'react';

/** The icon's disc of pulses, with fewer of them to suit its size: the width and the height of each. */
const PULSES = [
  [1, 11],
  [2, 19],
  [3.6, 22],
  [2, 19],
  [1, 11],
];

export function Mark(): ReactNode {
  return (
    <svg className="mark" viewBox="0 0 24 24" aria-hidden>
      {PULSES.map(([width, height], index) => (
        <rect
          key={index}
          x={2.4 + 4.8 * index - width / 2}
          y={12 - height / 2}
          width={width}
          height={height}
          rx={width / 2}
        />
      ))}
    </svg>
  );
}
