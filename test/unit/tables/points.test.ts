import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src-core/errors';
import { parsePoints, readPoints } from '../../../src-core/formats/points/read-points';

const POINTS = [1.5, -2, 3.25, 4, 5.5, -6];
const read = (text, mark?) => parsePoints(Buffer.from(text), 'points.csv', mark);
const numbersOf = (text, mark?) => [...read(text, mark).pointsMm];

function binaryPly(littleEndian, values = POINTS) {
  const header = `ply\nformat binary_${littleEndian ? 'little' : 'big'}_endian 1.0\nelement vertex ${values.length / 3}
property uchar red\nproperty float x\nproperty float y\nproperty double z\nend_header\n`;
  const body = new DataView(new ArrayBuffer((17 * values.length) / 3));
  values.forEach((value, at) => {
    const offset = 17 * Math.floor(at / 3) + 1 + 4 * (at % 3);
    body[at % 3 === 2 ? 'setFloat64' : 'setFloat32'](offset, value, littleEndian);
  });
  return Buffer.concat([Buffer.from(header), Buffer.from(body.buffer)]);
}

const markups = JSON.stringify({
  markups: [
    {
      coordinateSystem: 'RAS',
      controlPoints: [{ position: [-1.5, 2, 3.25] }, { position: '', positionStatus: 'undefined' }],
    },
    { coordinateSystem: 'LPS', coordinateUnits: 'um', controlPoints: [{ position: [4000, 5500, -6000] }] },
  ],
});
const fiducials = (system, sign) => `# Markups fiducial file version = 4.11\n# CoordinateSystem = ${system}
# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID
1,${1.5 * sign},${-2 * sign},3.25,0,0,0,1,1,1,0,F-1,,\n2,${4 * sign},${5.5 * sign},-6,0,0,0,1,1,1,0,"F,2",,\n`;

describe('point files', () => {
  test.each([
    ['bare blanks', '1.5 -2 3.25\n4 5.5 -6\n'],
    ['a title and decimal commas', 'Hip, left;;\n\nX;Y;Z\n1,5;-2;3,25\n4;5,5;-6\n'],
    ['columns in another order', 'id,z,y,x\n7,3.25,-2,1.5\n3,-6,5.5,4'],
    ['a row counter', '1\t1.5\t-2\t3.25\n2\t4\t5.5\t-6'],
    ['labels', 'a,1.5,-2,3.25\nb,4,5.5,-6'],
    ['normals first', 'Normal X,Normal Y,Normal Z,Pos X,Pos Y,Pos Z\n0,0,1,1.5,-2,3.25\n0,1,0,4,5.5,-6'],
    ['units in a commented header', '# x (cm) y (cm) z (mm)\n0.15 -0.2 3.25\n0.4 0.55 -6'],
    ['units after "in"', 'x in mm;y in mm;z in mm\n1,5;-2;3,25\n4;5,5;-6'],
    ['a row of units', 'x,y,z\nm,mm,mm\n0.0015,-2,3.25\n0.004,5.5,-6'],
    ['RAS columns', 'label,r,a,s\nF1,-1.5,2,3.25\nF2,-4,-5.5,-6'],
    ['a repeated header and a total', 'n,x,y,z\na,1.5,-2,3.25\nn,x,y,z\nb,4,5.5,-6\nTotal,5.5,3.5,-2.75\nPage one'],
    ['a count of points', '2\n1.5 -2 3.25\n4 5.5 -6'],
    ['markups', markups],
    ['fiducials in LPS', fiducials('LPS', 1)],
    ['fiducials in RAS', fiducials('0', -1)],
    [
      'ASCII PLY',
      'ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nend_header\n1.5 -2 3.25\n4 5.5 -6\n',
    ],
    ['little-endian PLY', binaryPly(true)],
    ['big-endian PLY with a missing return', binaryPly(false, [NaN, 0, 0, ...POINTS])],
  ])('reads %s', (_, text) => expect(numbersOf(text)).toEqual(POINTS));

  test.each([
    ['x,y,z\n1,2,3\n4,five,6\n7,8,9', /line 3: "five" is not a number/],
    ['1,,3\n4,5,6\n7,8,9', /line 1: y is missing/],
    ['1,2,3\n4,5,6\n7', /line 3: y is missing/],
    ['1.5,2,3\n4,5,5,6\n7,8,9', /line 2: it has more numbers/],
    ['1,05,2,50,3,25\n4,00,5,50,6,75', /commas both between and inside/],
    ['1,234\t5\t6\n7\t8\t9', /line 1.*decimals or thousands/],
    ['x,y\n1,2', /no three columns/],
    ['{"markups": 3}', /no markups file/],
    [binaryPly(true).subarray(0, -4), /cut short/],
  ])('refuses %j with its cause', (text, message) => expect(() => read(text)).toThrow(message));

  test('takes the decimal mark that it is told', () => {
    expect(numbersOf('1,234\t5\t6\n7\t8\t9', ',')[0]).toBe(1.234);
    expect(numbersOf('1,234\t5\t6\n7\t8\t9', '.')[0]).toBe(1234);
  });

  test('says which unnamed columns it took', () => {
    expect(read('1.5 -2 3.25 255 0 0\n4 5.5 -6 0 255 0').warnings[0]).toMatch(/columns 1, 2, 3/);
  });

  test('names a missing file', () => expect(() => readPoints('absent.csv')).toThrow(/absent\.csv: there is no such/));

  test('a damaged file gives finite points or an input error', () => {
    const samples = [binaryPly(true), markups, fiducials('LPS', 1), 'x;y;z\n1,5;2;3\n4;5;6'];
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
    const holds = (sample, changes) => {
      const bytes = Buffer.from(sample);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      try {
        return parsePoints(bytes, 'a').pointsMm.every(Number.isFinite);
      } catch (error) {
        return error instanceof InputError;
      }
    };
    fc.assert(fc.property(fc.constantFrom(...samples), edits, holds), { seed: 7, numRuns: 2000 });
  });
});
