import { bytesOf, field, joined, sampled, SIZE } from './known-field';

const [COLUMNS, ROWS] = SIZE;
const [ASCII, LONG, RATIONAL] = [2, 4, 5];

/** Slice k of the known field, raised by `by`. */
export const plane = (k, by = 0) => sampled((i, j) => field(i, j, k) + by, [COLUMNS, ROWS, 1]);

/** Uncompressed 16-bit pages. `descriptions` go to the first ones, and `perUnit` is the resolution. */
export function tiff(pages, { descriptions = [], perUnit = 1 } = {}) {
  const parts = [joined('II*\0', bytesOf([8], 'uint32'))];
  let at = 8;
  for (const [n, values] of pages.entries()) {
    const text = Buffer.from(`${descriptions[n] ?? ''}\0\0\0\0\0`);
    const pixels = bytesOf(values, 'uint16');
    const textAt = at + 2 + 12 * 8 + 4;
    const [resolutionAt, pixelsAt] = [textAt + text.length, textAt + text.length + 8];
    const entries = [
      [256, LONG, 1, COLUMNS],
      [257, LONG, 1, ROWS],
      [258, LONG, 1, 16],
      [270, ASCII, text.length, textAt],
      [273, LONG, 1, pixelsAt],
      [279, LONG, 1, pixels.length],
      [282, RATIONAL, 1, resolutionAt],
      [283, RATIONAL, 1, resolutionAt],
    ].map(([tag, type, ...rest]) => joined(bytesOf([tag, type], 'uint16'), bytesOf(rest, 'uint32')));
    at = pixelsAt + pixels.length;
    const next = bytesOf([n + 1 < pages.length ? at : 0], 'uint32');
    parts.push(
      joined(bytesOf([8], 'uint16'), ...entries, next, text, bytesOf([1000 * perUnit, 1000], 'uint32'), pixels),
    );
  }
  return joined(...parts);
}

export const omePixels = (attributes, inner = '') =>
  `<Image><Pixels SizeX="${COLUMNS}" SizeY="${ROWS}" ${attributes}>${inner}</Pixels></Image>`;

export const omeXml = (inner, uuid = 'own') =>
  `<?xml version="1.0"?><!-- a note --><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="${uuid}">${inner}</OME>`;
