export interface Complex {
  re: number;
  im: number;
}

export function real(re: number): Complex {
  return { re, im: 0 };
}

/** `a` plus `scale` times `b`. */
export function add(a: Complex, b: Complex, scale = 1): Complex {
  return { re: a.re + scale * b.re, im: a.im + scale * b.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function size({ re, im }: Complex): number {
  return Math.hypot(re, im);
}

export function over(a: Complex, b: Complex): Complex {
  return add(real(0), times(a, { re: b.re, im: -b.im }), 1 / size(b) ** 2);
}

function squareRoot(value: Complex): Complex {
  const larger = Math.sqrt((size(value) + Math.abs(value.re)) / 2);
  if (larger === 0) return value;
  const smaller = Math.abs(value.im) / (2 * larger);
  const sign = value.im < 0 ? -1 : 1;
  return value.re >= 0 ? { re: larger, im: sign * smaller } : { re: smaller, im: sign * larger };
}

/** The roots of a line or a quadratic, with its constant coefficient first. A small root keeps its precision. */
export function rootsOf([constant, linear, square]: Complex[]): Complex[] {
  if (!square) return [over(add(real(0), constant, -1), linear)];
  const spread = squareRoot(add(times(linear, linear), times(square, constant), -4));
  const sum = add(linear, spread, linear.re * spread.re + linear.im * spread.im < 0 ? -1 : 1);
  if (size(sum) === 0) return [sum, sum];
  const half = add(real(0), sum, -0.5);
  return [over(constant, half), over(half, square)];
}
