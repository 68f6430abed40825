import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { eqResponseDb } from '../../core/dsp/equaliser.ts';
import { OnebitError } from '../../core/errors.ts';
import { parseEqText } from '../../core/formats/eq-text.ts';
import { eqBandsSchema } from '../../core/output/sound-profile-schema.ts';

const parse = (text) => parseEqText(Buffer.from(text), 'eq.txt');
const bandOf = (words) => parse(`Preamp: -1.5 dB\nFilter 1: ON ${words}`).bands[0];
const near = (actual, expected, tolerance) => assert.ok(Math.abs(actual - expected) < tolerance, `${actual}`);

const HEADPHONES = `Preamp: -6.2 dB
Filter 1: ON LSC Fc 105 Hz Gain 5.5 dB Q 0.70
Filter 2: ON PK Fc 2150 Hz Gain -3.1 dB Q 1.41
Filter 3: OFF PK Fc 4000 Hz Gain 2.0 dB Q 4.00
Filter 4: ON HSC Fc 10000 Hz Gain -2.0 dB Q 0.70
`;
const EXPECTED = {
  preampDb: -6.2,
  bands: [
    { type: 'low-shelf', frequency: 105, gainDb: 5.5, q: 0.7 },
    { type: 'peak', frequency: 2150, gainDb: -3.1, q: 1.41 },
    { type: 'high-shelf', frequency: 10000, gainDb: -2, q: 0.7 },
  ],
  warnings: [],
};

test('a file gives the same bands however it was saved', () => {
  const forms = {
    clean: HEADPHONES,
    'Windows Notepad': `\ufeff${HEADPHONES.replaceAll('\n', '\r\n')}`,
    'UTF-16': Buffer.from(`\ufeff${HEADPHONES}`, 'utf16le'),
    'code page 1252': Buffer.from(`# Kopfh\xf6rer\n${HEADPHONES}`, 'latin1'),
    'decimal commas': HEADPHONES.replaceAll('.', ','),
    'English thousands': HEADPHONES.replace('2150', '2,150').replace('10000', '10,000.0'),
    'German thousands': HEADPHONES.replaceAll('.', ',').replace('2150', '2.150').replace('10000', '10.000'),
    'French thousands': HEADPHONES.replace('2150', '2\u00a0150'),
    'three decimals': HEADPHONES.replace('105', '105.000'),
    kilohertz: HEADPHONES.replace('10000 Hz', '10 kHz'),
    'a web page': HEADPHONES.replaceAll('-', '\u2212').replaceAll(' ', '\u00a0'),
    'lower case, no gaps before units': HEADPHONES.toLowerCase().replace(/ (hz|db)/g, '$1'),
    'tabs, comments, no numbers': HEADPHONES.replace(/Filter \d/g, 'Filter')
      .replaceAll(' ', '\t')
      .replaceAll('\n', ' # x\n'),
    'Room EQ Wizard': `Filter Settings file\n\nDated: 1 Jan\nNotes:\nEqualiser: Generic\n${HEADPHONES}Filter  5: ON  None\n`,
    'notes after the values': HEADPHONES.replace('Q 1.41', 'Q 1.41 (harsh, 2 of 3)'),
    'a coloured terminal': HEADPHONES.replace(/Filter \d/g, '\x1b[32m$&\x1b[0m'),
    'two preamps': `Preamp: -2 dB\n${HEADPHONES.replace('-6.2', '-4.2')}`,
    'the same for each side': `Channel: L\n${HEADPHONES}Channel: R\n${HEADPHONES}`,
  };
  for (const [name, form] of Object.entries(forms)) assert.deepEqual(parse(form), EXPECTED, name);
});

test('widths may be in octaves, or left to their defaults', () => {
  near(bandOf('PK Fc 100 Hz Gain 1 dB BW Oct 1').q, Math.SQRT2, 1e-12);
  assert.deepEqual(bandOf('NO Fc 60 Hz'), { type: 'notch', frequency: 60, gainDb: 0, q: 30 });
  assert.deepEqual(bandOf('HP Fc 30 Hz'), { type: 'high-pass', frequency: 30, gainDb: 0, q: Math.SQRT1_2 });
  assert.deepEqual(bandOf('LPQ Fc 9000 Hz Q 0.4'), { type: 'low-pass', frequency: 9000, gainDb: 0, q: 0.4 });
  assert.equal(bandOf('Modal Fc 44 Hz Gain -6 dB Q 5.41 T60 target 100 ms').q, 5.41);
});

test('shelves may have a slope, and a corner in place of a middle', () => {
  near(bandOf('LSC 12 dB Fc 300 Hz Gain 5 dB').q, Math.SQRT1_2, 1e-12);
  assert.equal(bandOf('LS Fc 300 Hz Gain 5 dB').frequency, 300);
  // A first-order shelf of 40 dB is 3 dB from its top at the corner.
  for (const type of ['LS', 'HS']) {
    near(eqResponseDb([bandOf(`${type} 6dB Fc 1000 Hz Gain -40 dB`)], 352800, [1000])[0], -37, 0.02);
  }
  near(bandOf('HS 12dB Fc 1000 Hz Gain 20 dB').frequency, 1000 / 10 ** 0.25, 1e-9);
});

test('what cannot be applied is named', () => {
  const { bands, warnings } = parse(
    `${HEADPHONES}Filter: ON AP Fc 900 Hz Q 0.7\nConvolution: room.wav\nChannel: LFE\n${HEADPHONES}`,
  );
  assert.deepEqual(bands, EXPECTED.bands);
  assert.deepEqual(warnings, [
    'eq.txt: line 6: AP filters are not supported',
    'eq.txt: line 7: convolution is not supported',
    'eq.txt: line 8: what follows is for neither left nor right, and is left out',
  ]);
});

test('a file that would sound wrong is refused with its cause', () => {
  const peak = 'Filter: ON PK Fc 100 Hz Gain 1 dB Q 1\n';
  for (const [text, message] of [
    ['Preamp: -3 dB\nGraphicEQ: 20 -1.5; 21 -1.6', /line 2: GraphicEQ is not supported.*ParametricEQ/],
    ['', /no lines such as/],
    ['frequency,raw\n20,1.5', /no lines such as/],
    [`Channel: L\n${peak}`, /left and right differ/],
    [`If: sampleRate > 48000\n${peak}Else:\n${peak}`, /line 1: conditions/],
    [peak.replace('100', '1,000'), /1,000 Hz could be 1000 or 1 Hz/],
    [peak.replace('100', '1OO'), /"1OO", is not a number/],
    [peak.replace('Fc 100 Hz', ''), /no frequency/],
    [peak.replace('Gain 1 dB', ''), /no gain/],
    [peak.replace('Q 1', ''), /no width/],
    [peak.replace('Q 1', 'Q 0'), /Q, 0, is outside/],
    [peak.replace('Gain 1', 'Gain 55'), /gain, 55, is outside -60 to 30/],
    [peak.replace('ON ', ''), /ON or OFF/],
    ['Filter: ON LSC 48 dB Fc 100 Hz Gain 30 dB', /as steep as 48/],
    [peak.repeat(65), /65 filters, and the limit is 64/],
    [' '.repeat(2 ** 20 + 1), /at most 1 MiB/],
  ]) {
    assert.throws(() => parse(text), { name: 'OnebitError', message });
  }
});

test('a damaged file gives bands that a profile can store, or a one-line error', async () => {
  const edit = fc.record({ at: fc.nat(HEADPHONES.length), cut: fc.nat(6), text: fc.string({ maxLength: 4 }) });
  await fc.assert(
    fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const damaged = edits.reduce(
        (all, { at, cut, text }) => all.slice(0, at) + text + all.slice(at + cut),
        HEADPHONES,
      );
      try {
        const { bands, preampDb } = parse(damaged);
        return eqBandsSchema.safeParse(bands).success && Number.isFinite(preampDb);
      } catch (error) {
        return error instanceof OnebitError && /^eq\.txt: [^\n]+$/.test(error.message);
      }
    }),
    { seed: 7, numRuns: 2000 },
  );
});
