import { bytesOf } from '../support/source-checks.ts';

/** A fade out and a fade in, with room to spare. */
const MOST_INSERTED_SECONDS = 0.12;
/** This much must match before a place in a track counts as found. */
const KEY_BYTES = 512;
/** Shorter runs of the idle value can occur in music. */
const SILENCE_BYTES = 256;

function matchingBytes(heard, at, track, from) {
  const most = Math.min(heard.length - at, track.length - from);
  let length = 0;
  while (
    length + 4096 <= most &&
    heard.compare(track, from + length, from + length + 4096, at + length, at + length + 4096) === 0
  )
    length += 4096;
  while (length < most && heard[at + length] === track[from + length]) length++;
  return length;
}

/**
 * Accounts for every byte that a DAC played. It must be silence, a short fade, or a track's own bytes from a lawful
 * place: the track's start, a place that was asked for, or where the music last stopped. A wrong, lost or repeated
 * byte leaves music that follows from no such place.
 */
export class Audit {
  exactBytes = 0;
  fades = 0;
  /** Silence in mid-track with no fade before it: the player was starved. */
  gaps = 0;
  faults = [];
  #starts;
  #asked = [];
  #stoppedAt = [];

  constructor(tracks) {
    this.#starts = tracks.map((samples) => ({ track: bytesOf(samples), from: 0 }));
  }

  /** The music may start at this sample of a track. */
  allow(samples, index) {
    this.#asked = [...this.#asked.slice(-200), { track: bytesOf(samples), from: index * samples.BYTES_PER_ELEMENT }];
  }

  check(samples, samplesPerSecond, name) {
    const heard = bytesOf(samples);
    const idle = samples.BYTES_PER_ELEMENT === 1 ? 0x69 : 0;
    const silence = Buffer.alloc(SILENCE_BYTES, idle);
    const reach = Math.round(MOST_INSERTED_SECONDS * samplesPerSecond * samples.BYTES_PER_ELEMENT);
    for (let at = 0; ;) {
      const soundFrom = at;
      while (at < heard.length && heard[at] === idle) at++;
      if (at >= heard.length - KEY_BYTES) return;
      // Music may itself begin with a few idle bytes.
      at = Math.max(soundFrom, at - 8);
      const window = heard.subarray(at, at + reach + KEY_BYTES);
      const found = this.#findPlace(window);
      const silenceAt = window.indexOf(silence);
      if (found && (silenceAt < 0 || found.offset < silenceAt)) {
        if (found.offset > 8) this.fades++;
        at = this.#follow(heard, at + found.offset, found, silence);
      } else if (silenceAt >= 0 || at + window.length === heard.length) {
        this.fades++;
        at += silenceAt >= 0 ? silenceAt : window.length;
      } else {
        this.faults.push(`${name}: bytes at ${at} follow from no lawful place`);
        return;
      }
    }
  }

  #findPlace(window) {
    const places = [...this.#stoppedAt, ...this.#starts, ...this.#asked].filter(
      ({ track, from }) => from + KEY_BYTES <= track.length,
    );
    const found = places.map((place) => ({
      ...place,
      offset: window.indexOf(place.track.subarray(place.from, place.from + KEY_BYTES)),
    }));
    return found.filter(({ offset }) => offset >= 0).sort((a, b) => a.offset - b.offset)[0];
  }

  #follow(heard, at, { track, from }, silence) {
    const length = matchingBytes(heard, at, track, from);
    const end = at + length;
    this.exactBytes += length;
    this.#stoppedAt = [{ track, from: from + length }];
    if (from + length < track.length && heard.subarray(end, end + SILENCE_BYTES).equals(silence)) this.gaps++;
    return end;
  }
}
