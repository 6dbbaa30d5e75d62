import { describe, expect, test } from 'vitest';
import { decodeText } from '../../../src-core/formats/tables/decode-text';
import { cellToNumber, findDecimalMark } from '../../../src-core/formats/tables/numbers';
import { parseTable } from '../../../src-core/formats/tables/table';

describe('decodeText', () => {
  const saved = 'Größe;1\r\n2;3\r';
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['UTF-8', Buffer.from(saved)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${saved}`)],
    ['UTF-16', utf16(`\uFEFF${saved}`)],
    ['big-endian UTF-16', utf16(`\uFEFF${saved}`).swap16()],
    ['UTF-16 without a mark', utf16(saved)],
    ['UTF-32', new Uint8Array(Uint32Array.from(`\uFEFF${saved}`, (letter) => letter.codePointAt(0)).buffer)],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes, 'a.csv')).toEqual({ text: 'Größe;1\n2;3\n', codePageAssumed: false });
  });

  test('says when it assumes a code page', () => {
    expect(decodeText(Uint8Array.of(0x80, 0xe9), 'a.csv')).toEqual({ text: '€é', codePageAssumed: true });
  });

  test('refuses a workbook', () => {
    expect(() => decodeText(Uint8Array.of(0x50, 0x4b, 3, 4, 0), 'a.xlsx')).toThrow(/a\.xlsx.*Save the sheet as CSV/);
  });
});

describe('parseTable', () => {
  test.each([
    ['1.5,2,3\n4,5,6', ['1.5', '2', '3']],
    ['1.5, 2, 3\n4, 5, 6', ['1.5', '2', '3']],
    ['1,5;2,5;3,5\n4,5;5,5;6,5', ['1,5', '2,5', '3,5']],
    ['  1,5   2,5 3,5\n4,5 5,5 6,5', ['1,5', '2,5', '3,5']],
    ['"1,5","2,5","3,5"', ['1,5', '2,5', '3,5']],
    ['sep=|\na,b|c', ['a,b', 'c']],
    ['my scan.nii;1,2,3,4,5,6;out.stl\nb.nii;1,2,3,4,5,6;b.stl', ['my scan.nii', '1,2,3,4,5,6', 'out.stl']],
    ['my scan.nii,1 2 3 4 5,out.stl\nmy b.nii,1 2 3 4 5,b.stl', ['my scan.nii', '1 2 3 4 5', 'out.stl']],
    ['a b\t\t1,5\nc\td\t2', ['a b', '', '1,5']],
  ])('finds the separator of %j', (text, cells) => {
    expect(parseTable(text, 'a.csv').rows[0].cells).toEqual(cells);
  });

  test('counts lines across empty rows and cells of several lines', () => {
    expect(parseTable('a,b\n\n,\n"c\nd",e\nf,g', 'a.csv').rows.map((row) => row.line)).toEqual([1, 4, 6]);
  });

  test('names the line of an open quotation', () => {
    expect(() => parseTable('a,b\n"c,d\ne,f', 'a.csv')).toThrow(/a\.csv, line 2/);
  });
});

describe('numbers', () => {
  test.each([
    ['−1,5', ',', -1.5],
    ['1.234,5', ',', 1234.5],
    ['1\u202f234,5', ',', 1234.5],
    ['1,234.5', '.', 1234.5],
    ['1,5E-03', ',', 0.0015],
    ['(2.5)', '.', -2.5],
    ['2.5-', '.', -2.5],
    ['1,5', '.', NaN],
    ['', '.', NaN],
    ['0x10', '.', NaN],
    ['1e999', '.', NaN],
  ])('%j with the mark %j is %d', (cell, mark, value) => expect(cellToNumber(cell, mark)).toBe(value));

  test.each([
    [['1,234', '0,125'], '\t', ','],
    [['1,234', '2.5'], '\t', '.'],
    [['1,234', '987'], ';', ','],
    [['1.234', '987'], ',', '.'],
    [['1,234', '987'], '\t', undefined],
    [['1.234', '987'], ';', undefined],
  ])('the mark of %j between %j is %j', (cells, separator, mark) => {
    expect(findDecimalMark(cells, separator)).toBe(mark);
  });
});
