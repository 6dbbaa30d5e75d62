// PKWARE's APPNOTE.TXT, sections 4.3 and 4.5.3. Members are read in place and never written to disk.
import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import { cutShort, damaged, unsupported } from '../faults';
import { checkCount } from '../limits';
import { isClutter } from './disk';
import { decodeText, inNaturalOrder, readExactly, readUpTo, type InputFile } from './input-file';
import { unpackedReader, type UnpackedCache } from './unpacked-file';
import { holdsChunks, ZARR_GROUP_FILE } from './zarr-layout';

const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64_FIELD = 0xffffffff;

interface Member {
  readonly name: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerOffset: number;
}

const longAt = (bytes: Buffer, at: number) => Number(bytes.readBigUInt64LE(at));

function readDirectory(archive: InputFile): Buffer {
  // The closing record is followed by a comment of up to 65,535 bytes, and follows the 20 that locate a Zip64 one.
  const tail = readUpTo(archive, Math.max(archive.size - 65_577, 0), 65_577);
  const end = tail.lastIndexOf('PK\x05\x06', -22, 'latin1');
  if (end < 0) throw cutShort(archive.path, 'the list of files at its end is missing');
  if (tail.readUInt16LE(end + 4) % 0xffff > 0)
    throw unsupported(archive.path, 'is one part of a split archive', 'Unpack it first');
  if (end >= 20 && tail.toString('latin1', end - 20, end - 16) === 'PK\x06\x07') {
    const record = readExactly(archive, longAt(tail, end - 12), 56);
    return readExactly(archive, longAt(record, 48), longAt(record, 40));
  }
  return readExactly(archive, tail.readUInt32LE(end + 16), tail.readUInt32LE(end + 12));
}

/** The 64-bit values of those fields that overflowed, in the order size, packed size, offset. */
function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const field = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: Math.min(field.length >> 3, 3) }, (_, n) => longAt(field, 8 * n));
  }
  return [];
}

function readMembers(archive: InputFile): Member[] {
  const directory = readDirectory(archive);
  const members: Member[] = [];
  for (let at = 0; at + 46 <= directory.length;) {
    if (directory.readUInt32LE(at) !== 0x02014b50) throw damaged(archive.path, 'its list of files is unreadable');
    const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const wide = zip64Values(directory.subarray(nameEnd, extraEnd));
    const [size, packedSize, headerOffset] = [24, 20, 42]
      .map((field) => directory.readUInt32LE(at + field))
      .map((value) => (value === IN_ZIP64_FIELD ? (wide.shift() ?? value) : value));
    members.push({
      name: posix.normalize(decodeText(directory.subarray(at + 46, nameEnd)).replaceAll('\\', '/')),
      isEncrypted: (directory[at + 8] & 1) === 1,
      method: directory.readUInt16LE(at + 10),
      checksum: directory.readUInt32LE(at + 16),
      size,
      packedSize,
      headerOffset,
    });
    checkCount(archive.path, members.length, 'files');
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return members.filter(
    ({ name }) => !name.endsWith('/') && (ZARR_GROUP_FILE.test(name) || !name.split('/').some(isClutter)),
  );
}

/** Checks the whole member when a read first goes beyond its head, as unpacking would. */
function storedReader(path: string, archive: InputFile, offset: number, member: Member): InputFile['readInto'] {
  const pieceBytes = 2 ** 22;
  let isChecked = false;
  return (target, at) => {
    if (at + target.length > member.size) throw cutShort(path);
    archive.readInto(target, offset + at);
    if (isChecked || at === 0) return;
    let checksum = 0;
    for (let done = 0; done < member.size; done += pieceBytes) {
      checksum = crc32(readExactly(archive, offset + done, Math.min(pieceBytes, member.size - done)), checksum);
    }
    if (checksum !== member.checksum) throw damaged(path, 'its checksum is wrong');
    isChecked = true;
  };
}

function memberReader(path: string, archive: InputFile, member: Member, cache: UnpackedCache): InputFile['readInto'] {
  const { method, size, packedSize, headerOffset, checksum } = member;
  if (member.isEncrypted) throw unsupported(archive.path, 'is locked with a password', 'Unpack it first');
  if (method !== STORED && method !== DEFLATED) {
    throw unsupported(archive.path, `is packed by zip method ${method}`, 'Unpack it first');
  }
  const header = readExactly(archive, headerOffset, 30);
  const offset = headerOffset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  if (offset + (method === STORED ? size : packedSize) > archive.size) {
    throw damaged(archive.path, `${member.name} is too large for the archive that claims to hold it`);
  }
  if (method === STORED) return storedReader(path, archive, offset, member);
  return unpackedReader(path, { file: archive, offset, length: packedSize, checksum }, { size }, cache);
}

export function listZip(archive: InputFile): InputFile[] {
  const cache: UnpackedCache = {};
  const byName = new Map<string, InputFile>();
  for (const member of readMembers(archive)) {
    const [path, folder] = [`${archive.path}/${member.name}`, posix.dirname(member.name)];
    let read: InputFile['readInto'] | undefined;
    byName.set(member.name, {
      path,
      size: member.size,
      readInto: (target, offset) => (read ??= memberReader(path, archive, member, cache))(target, offset),
      neighbours: () => [...byName].filter(([name]) => posix.dirname(name) === folder).map(([, file]) => file),
      resolve: (name) => byName.get(posix.join(folder, name)),
    });
  }
  const isChunk = (name: string) =>
    name
      .split('/')
      .some((part, n, parts) => holdsChunks(part, (other) => byName.has([...parts.slice(0, n), other].join('/'))));
  return inNaturalOrder(
    [...byName].flatMap(([name, file]) => (ZARR_GROUP_FILE.test(name) || isChunk(name) ? [] : file)),
  );
}
