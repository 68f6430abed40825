/** Polynomials are lists of coefficients, the constant one first. */

export function multiply(a: readonly number[], b: readonly number[]): number[] {
  const product = Array.from({ length: a.length + b.length - 1 }, () => 0);
  a.forEach((left, i) => b.forEach((right, j) => (product[i + j] += left * right)));
  return product;
}

export function productOf(factors: readonly number[][]): number[] {
  return factors.reduce(multiply, [1]);
}

export function evaluate(polynomial: readonly number[], x: number): number {
  return polynomial.reduceRight((value, coefficient) => value * x + coefficient, 0);
}
