import { InvalidArgumentError, Option } from 'commander';

/** A parser for an option that takes a number within limits. */
export function numberBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!(value >= min && value <= max)) throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
    return value;
  };
}

export function dsdModeOption(description: string): Option {
  return new Option('--dsd <mode>', description).choices(['dop', 'dop-pair', 'native', 'pcm']);
}
