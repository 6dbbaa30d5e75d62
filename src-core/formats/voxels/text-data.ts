import { damaged, quoted } from '../faults';
import type { InputFile } from '../files/input-file';
import { fileChunks } from './byte-reader';
import { bytesOf, isFloat, newSamples, type SampleType } from './samples';

const NOT_FINITE: Record<string, number> = {
  nan: NaN,
  '-nan': NaN,
  inf: Infinity,
  '+inf': Infinity,
  '-inf': -Infinity,
};

/** No number is written longer. */
const WORD_LENGTH = 400;

function wordsToBytes(path: string, words: string[], type: SampleType): Uint8Array {
  const samples = newSamples(type, words.length);
  words.forEach((word, at) => {
    const value = Object.hasOwn(NOT_FINITE, word) ? NOT_FINITE[word] : Number(word);
    const isNumber = !Number.isNaN(value) || word.endsWith('nan');
    if (isFloat(type)) samples[at] = value;
    else if (Number.isInteger(value)) samples[at] = type.endsWith('64') ? BigInt(value) : value;
    if (isFloat(type) ? !isNumber : Number(samples[at]) !== value) {
      throw damaged(path, `${quoted(word)} among its voxels is not a number of type ${type}`);
    }
  });
  return bytesOf(samples);
}

/** Turns numbers written as text into the little-endian bytes of their type. */
export function* textChunks(file: InputFile, offset: number, type: SampleType): Generator<Uint8Array> {
  let rest = '';
  for (const chunk of fileChunks(file, offset)) {
    const words = (rest + chunk.toString('latin1').toLowerCase()).split(/[\s,]+/);
    rest = words.pop() ?? '';
    if (rest.length > WORD_LENGTH) throw damaged(file.path, 'its voxels are not the text that its header announces');
    yield wordsToBytes(file.path, words.filter(Boolean), type);
  }
  if (rest) yield wordsToBytes(file.path, [rest], type);
}

export function* hexChunks(file: InputFile, offset: number): Generator<Uint8Array> {
  let rest = '';
  for (const chunk of fileChunks(file, offset)) {
    const digits = rest + chunk.toString('latin1').replace(/\s+/g, '');
    if (/[^\da-f]/i.test(digits)) throw damaged(file.path, 'its voxels are not hexadecimal');
    rest = digits.slice(digits.length & ~1);
    yield Buffer.from(digits, 'hex');
  }
}
