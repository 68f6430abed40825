import { DSD_SILENCE, type DsdFormat, type PcmFormat } from '../audio.ts';
import { dopFrameSpan, DopReceiver } from '../dsp/dop.ts';
import type { SampleEncoding, Wire } from './types.ts';
import { regroupDsd, SAMPLE_BYTES } from './wire-encoder.ts';

export interface Received {
  format: DsdFormat | PcmFormat;
  samples: Uint8Array | Int32Array;
}

function unpackWords(bytes: Uint8Array, width: number): Int32Array {
  const words = new Int32Array(bytes.length / width);
  for (let word = 0, at = 0; word < words.length; word++) {
    for (let shift = 32 - 8 * width; shift < 32; shift += 8) words[word] |= bytes[at++] << shift;
  }
  return words;
}

/** Does what a DAC's input does. It is not told whether a PCM link holds DoP: it looks for the markers. */
export class WireReceiver {
  readonly #wire: Wire;
  readonly #encoding: SampleEncoding;
  readonly #dop: DopReceiver;

  constructor(wire: Wire, encoding: SampleEncoding) {
    this.#wire = wire;
    this.#encoding = encoding;
    this.#dop = new DopReceiver(wire.channels);
  }

  get lockDrops(): number {
    return this.#dop.drops;
  }

  /** The result lasts as long as `bytes`: frames that came before the lock are muted. */
  receive(bytes: Uint8Array): Received {
    const { rate, channels, bits, mode } = this.#wire;
    if (mode === 'native') {
      return { format: { kind: 'dsd', rate, channels }, samples: regroupDsd(bytes, channels, this.#encoding, 'bytes') };
    }
    const words = unpackWords(bytes, SAMPLE_BYTES[this.#encoding]);
    const dsd = this.#dop.receive(words);
    const { locked, pairs } = this.#dop;
    if (!locked) return { format: { kind: 'pcm', rate, channels, bits }, samples: words };
    const samples = new Uint8Array(words.length * 2).fill(DSD_SILENCE);
    samples.set(dsd, samples.length - dsd.length);
    return {
      format: { kind: 'dsd', rate: rate * 8 * dopFrameSpan(pairs), channels: pairs ? channels / 2 : channels },
      samples,
    };
  }
}
