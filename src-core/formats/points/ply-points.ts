import { InputError } from '../../errors';
import type { PointSet } from './types';

type Getter = `get${'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64'}`;
type Scalar = readonly [Getter, bytes: number];

interface Element {
  readonly name: string;
  readonly count: number;
  /** A list has the type of its length too. */
  readonly properties: { name: string; type: Scalar; lengthType?: Scalar }[];
}

const SCALARS: readonly [RegExp, Scalar][] = [
  [/^(char|int8)$/, ['getInt8', 1]],
  [/^(uchar|uint8)$/, ['getUint8', 1]],
  [/^(short|int16)$/, ['getInt16', 2]],
  [/^(ushort|uint16)$/, ['getUint16', 2]],
  [/^(int|int32)$/, ['getInt32', 4]],
  [/^(uint|uint32)$/, ['getUint32', 4]],
  [/^(float|float32)$/, ['getFloat32', 4]],
  [/^(double|float64)$/, ['getFloat64', 8]],
];
const LONGEST_HEADER = 1 << 16;
const latin1 = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');

export const isPly = (bytes: Uint8Array) => /^ply\s/.test(latin1(bytes.subarray(0, 4)));

function parseElements(header: string, fault: (cause: string) => Error): Element[] {
  const scalar = (name: string) => {
    const found = SCALARS.find(([spelling]) => spelling.test(name));
    if (!found) throw fault(`has a property of the unknown type "${name}"`);
    return found[1];
  };
  const elements: Element[] = [];
  for (const line of header.split(/[\r\n]+/)) {
    const [keyword, first, second, third, fourth] = line.trim().split(/\s+/);
    if (keyword === 'element') {
      if (!/^\d+$/.test(second)) throw fault(`gives no count of its "${first}" elements`);
      elements.push({ name: first, count: Number(second), properties: [] });
    } else if (keyword === 'property') {
      const isList = first === 'list';
      const property = isList
        ? { name: fourth, type: scalar(third), lengthType: scalar(second) }
        : { name: second, type: scalar(first) };
      elements.at(-1)?.properties.push(property);
    }
  }
  return elements;
}

/** Gives the body's next value, or undefined at its end. */
function valueReader(body: Uint8Array, format: string): (type: Scalar) => number | undefined {
  if (format === 'ascii') {
    const tokens = latin1(body).matchAll(/\S+/g);
    return () => {
      const token = tokens.next().value?.[0];
      const value = Number(token);
      return Number.isNaN(value) && !/^[+-]?(nan|inf)/i.test(token ?? '') ? undefined : value;
    };
  }
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let at = 0;
  return ([getter, bytes]) =>
    (at += bytes) > body.length ? undefined : view[getter](at - bytes, format.includes('little'));
}

/** All vertices of an ASCII or binary PLY file, in LPS. Its faces are read only if `addFace` is there to take them. */
export function parsePly(bytes: Uint8Array, name: string, addFace?: (vertices: number[]) => void): Float64Array {
  const fault = (cause: string) => new InputError('bad-ply', `${name} ${cause}. Export the PLY file again.`);
  const header = /^[^]*?[\r\n]end_header[ \t]*(\r?\n|\r)/.exec(latin1(bytes.subarray(0, LONGEST_HEADER)))?.[0] ?? '';
  const format = /^format\s+(ascii|binary_little_endian|binary_big_endian)\s/m.exec(header)?.[1];
  if (!format) throw fault('has no complete PLY header');
  const elements = parseElements(header, fault);
  const vertices = elements.find((element) => element.name === 'vertex');
  const axisOf = vertices?.properties.map((property) => ['x', 'y', 'z'].indexOf(property.name)) ?? [];
  if (!vertices || ![0, 1, 2].every((axis) => axisOf.includes(axis))) throw fault('has no vertices with x, y and z');

  const damaged = () =>
    fault(
      `is cut short or damaged: it does not hold the ${vertices.count} vertices${addFace ? ' and the faces' : ''} that it states`,
    );
  if (3 * vertices.count > bytes.length) throw damaged();
  const read = valueReader(bytes.subarray(header.length), format);
  const next = (type: Scalar) => {
    const value = read(type);
    if (value === undefined) throw damaged();
    return value;
  };

  const pointsMm = new Float64Array(3 * vertices.count);
  const signs = /SPACE=RAS/.test(header) ? [-1, -1, 1] : [1, 1, 1];
  for (const element of addFace ? elements : elements.slice(0, elements.indexOf(vertices) + 1)) {
    if (element.name === 'tristrips' && addFace) throw fault('holds triangle strips instead of faces');
    for (let item = 0; item < element.count && element.properties.length > 0; item++) {
      element.properties.forEach(({ name: property, type, lengthType }, at) => {
        const face = element.name === 'face' && /^vertex_ind/.test(property) ? new Array<number>() : undefined;
        for (let left = lengthType ? next(lengthType) : 1; left > 0; left--) {
          const value = next(type);
          face?.push(value);
          if (element === vertices && axisOf[at] >= 0) pointsMm[3 * item + axisOf[at]] = signs[axisOf[at]] * value;
        }
        if (face) addFace?.(face);
      });
    }
  }
  return pointsMm;
}

/** Scanners mark missing returns as NaN; those are left out. */
export function parsePlyPoints(bytes: Uint8Array, name: string): PointSet {
  const all = parsePly(bytes, name);
  const pointsMm = all.filter((_, at) => {
    const x = at - (at % 3);
    return Number.isFinite(all[x] + all[x + 1] + all[x + 2]);
  });
  const lost = (all.length - pointsMm.length) / 3;
  return { pointsMm, warnings: lost > 0 ? [`${name}: ${lost} vertices have no position and were left out.`] : [] };
}
