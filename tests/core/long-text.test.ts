import { expect, test } from 'bun:test';
import fc from 'fast-check';
import { fitName, portableName } from '../../src/shared/lib/entry-names.ts';
import { cleanName, cleanText, fileExtension, tagName } from '../../src/shared/lib/names.ts';
import { normalizeText } from '../../src/shared/lib/unicode.ts';

test('a shortened name never gains an extension', () => {
  const shorteners = [portableName, cleanName, (name) => fitName(name, 255), (name) => tagName(name, '')];
  const gained = [];
  for (const tail of ['b'.repeat(40), `${' '.repeat(40)}b`, `${'.'.repeat(40)} b`, `.${'b'.repeat(40)}`]) {
    for (const head of ['a', 'é'].flatMap((letter) =>
      Array.from({ length: 260 }, (_, n) => letter.repeat(n)),
    )) {
      const name = `${head}.exe${tail}`;
      for (const shorten of shorteners)
        if (!['', fileExtension(name)].includes(fileExtension(shorten(name)))) gained.push(name);
    }
  }
  expect(gained).toEqual([]);
});

test('a shortened name keeps its extension, whole characters and the dots of a sentence', () => {
  expect(portableName(`v1.2 ${'😀'.repeat(100)}.pdf`)).toBe(`v1.2 ${'😀'.repeat(57)}.pdf`);
  expect(portableName(`Mr. ${'a'.repeat(250)}`)).toBe(`Mr. ${'a'.repeat(236)}`);
  expect(portableName(`con${' '.repeat(250)}x`)).toBe('_con');
});

const pieces = fc.constantFrom('a', 'ệ', 'e\u0302\u0323', '\u1112\u1161\u11ab', 'ｶﾞ', 'क़ि', ' ', '😀');

test('ordinary text is normalised as Unicode says', () => {
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 200, size: 'max' }), (text) => {
      for (const form of ['NFC', 'NFD', 'NFKD']) expect(normalizeText(text, form)).toBe(text.normalize(form));
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('an overlong run of marks is not sorted, and stored text stays as it is', () => {
  const marks = '\u0301\u0316'.repeat(100);
  expect(cleanText(`e\u0301x${marks}e\u0301`)).toBe(`éx${marks}é`);
  const stored = `a${marks}`.normalize('NFC');
  expect(cleanText(stored)).toBe(stored);
});
