// The short predictor, from a channel's own past and from the other channel of a pair. Each side offers its latest
// value and then its latest changes, and each of those terms has a weight that follows the sign of the error.

/** A term is its value, its sign and its weight. */
const TERM: usize = 24;
const OTHER: usize = 4 * TERM;
const LAST_OUTPUT: usize = OTHER + 5 * TERM;
const LAST_OTHER: usize = LAST_OUTPUT + 8;
export const PREDICTOR_BYTES: usize = LAST_OTHER + 16;

export function startPredictor(state: usize): void {
  memory.fill(state, 0, PREDICTOR_BYTES);
  store<i64>(state, 360, 16);
  store<i64>(state, 317, TERM + 16);
  store<i64>(state, -109, 2 * TERM + 16);
  store<i64>(state, 98, 3 * TERM + 16);
}

/** Gives the term's share of the prediction, and then moves its weight. */
function weigh(term: usize, direction: i64): i64 {
  const weight = load<i64>(term, 16);
  store<i64>(term, weight + load<i64>(term, 8) * direction, 16);
  return load<i64>(term) * weight;
}

/** The sign is bit 31, even of a wider value. */
function set(term: usize, value: i64): void {
  store<i64>(term, value);
  store<i64>(term, ((i32(value) >> 31) | 1) & -i32(value !== 0), 8);
}

function age(term: usize): void {
  store<i64>(term, load<i64>(term), TERM);
  store<i64>(term, load<i64>(term, 8), TERM + 8);
}

function advance(terms: usize, value: i64): void {
  inline.always(age(terms + 2 * TERM));
  inline.always(age(terms + TERM));
  inline.always(set(terms + TERM, value - load<i64>(terms)));
  inline.always(set(terms, value));
}

function fourTerms(terms: usize, direction: i64): i64 {
  const older = inline.always(weigh(terms + 3 * TERM, direction)) + inline.always(weigh(terms + 2 * TERM, direction));
  return older + inline.always(weigh(terms + TERM, direction)) + inline.always(weigh(terms, direction));
}

/** What a first-order filter expects after `value`. */
function decayed(value: i32): i32 {
  return i32((i64(value) * 31) >> 5);
}

/** Gives the next sample. Unless `sumsWide`, the sums wrap at 32 bits. */
export function predict(state: usize, residual: i64, other: i32, sumsWide: bool): i32 {
  const direction = i64(i32(residual > 0) - i32(residual < 0));
  inline.always(age(state + OTHER + 3 * TERM));
  inline.always(advance(state + OTHER, other - decayed(load<i32>(state, LAST_OTHER))));
  store<i32>(state, other, LAST_OTHER);
  const own = inline.always(fourTerms(state, direction));
  const lent =
    inline.always(weigh(state + OTHER + 4 * TERM, direction)) + inline.always(fourTerms(state + OTHER, direction));
  const value = residual + (sumsWide ? (own + (lent >> 1)) >> 10 : i64((i32(own) + (i32(lent) >> 1)) >> 10));
  inline.always(advance(state, value));
  const output = i32(value) + decayed(load<i32>(state, LAST_OUTPUT));
  store<i32>(state, output, LAST_OUTPUT);
  return output;
}
