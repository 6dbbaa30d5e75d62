import { bytesOf, joined, sampled, SIZE } from './known-field';

const ints = (...values) => bytesOf(values, 'int32');

function vaxFloats(values) {
  const bytes = bytesOf(
    values.map((value) => 4 * value),
    'float32',
    true,
  );
  return bytes.swap16();
}

/** The known field at 0.5, 1 and 2.5 mm. With the attenuation of water, it has a calibration. */
export function isq({ water, type = 3 } = {}) {
  const header = Buffer.alloc(water ? 5 * 512 : 512);
  header.write('CTDATA-HEADER_V1');
  header.set(ints(type), 16);
  header.set(ints(...SIZE, 9500, 17_000, 7500), 44);
  header.set(ints(4096), 88);
  if (water) {
    header.set(ints(4), 508);
    header.write('MultiHeader     ', 512 + 8);
    header.set(joined('Calibration     ', ints(2)), 1024 + 8);
    header.set(vaxFloats([water]), 1536 + 688);
  }
  return joined(header, bytesOf(sampled()));
}

export const AIM = { shorts: 0x020002, floats: 0x1a0004, cubes: 0x060001, pairs: 0x080002, alternating: 0x150001 };

/** At 0.5, 1 and 2.5 mm, from the index 22, -7, 2. */
export function aim({ type = AIM.shorts, body = bytesOf(sampled()), wide = false, log = '', margin = [0, 0, 0] } = {}) {
  const words = (...values) => bytesOf(values, wide ? 'int64' : 'int32');
  const voxel = wide ? words(0.5e6, 1e6, 2.5e6) : vaxFloats([0.5, 1, 2.5]);
  const triples = words(22, -7, 2, ...SIZE, ...margin, ...Array(12).fill(0));
  const struct = joined(Buffer.alloc(wide ? 12 : 20), ints(type), triples, voxel, Buffer.alloc(wide ? 16 : 20));
  const data =
    type === AIM.floats
      ? vaxFloats(sampled())
      : type === AIM.pairs || type === AIM.alternating
        ? joined(words(body.length + (wide ? 8 : 4)), body)
        : body;
  const table = words(wide ? 40 : 20, struct.length, log.length, data.length, 0);
  return joined(wide ? 'AIMDATA_V030   \0' : '', table, struct, log, data);
}

/** Bytes with the stated range, and IMOD's flags if there are any. */
export function mrcBytes(body, { range = [0, 0], imodFlags, cell = [19, 34, 9] } = {}) {
  const header = Buffer.alloc(1024);
  header.set(joined(ints(...SIZE, 0, 0, 0, 0, ...SIZE), bytesOf(cell, 'float32')));
  header.set(bytesOf(range, 'float32'), 76);
  if (imodFlags !== undefined) header.set(ints(1_146_047_817, imodFlags), 152);
  return joined(header, body);
}

/** OME-Zarr 0.5 of the known field at 0.5, 1 and 2.5 mm: one shard of three chunks, with its index at the end. */
export function shardedZarr(folder = '') {
  const chunkBytes = 2 * SIZE[0] * SIZE[1];
  const bytes = { name: 'bytes', configuration: { endian: 'little' } };
  const sharding = { chunk_shape: [1, 17, 19], codecs: [bytes], index_codecs: [bytes, { name: 'crc32c' }] };
  const array = {
    zarr_format: 3,
    node_type: 'array',
    shape: [3, 17, 19],
    data_type: 'int16',
    fill_value: 0,
    chunk_grid: { name: 'regular', configuration: { chunk_shape: [3, 17, 19] } },
    chunk_key_encoding: { name: 'default' },
    codecs: [{ name: 'sharding_indexed', configuration: sharding }],
  };
  const axes = [...'zyx'].map((name) => ({ name, type: 'space', unit: 'millimeter' }));
  const datasets = [{ path: 's0', coordinateTransformations: [{ type: 'scale', scale: [2.5, 1, 0.5] }] }];
  const attributes = { ome: { version: '0.5', multiscales: [{ axes, datasets }] } };
  const index = bytesOf(
    [0, 1, 2].flatMap((k) => [k * chunkBytes, chunkBytes]),
    'uint64',
  );
  return {
    [`${folder}s0/zarr.json`]: JSON.stringify(array),
    [`${folder}s0/c/0/0/0`]: joined(bytesOf(sampled()), index, Buffer.alloc(4)),
    [`${folder}zarr.json`]: JSON.stringify({ zarr_format: 3, node_type: 'group', attributes }),
  };
}
