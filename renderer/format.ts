import type { Vec3 } from '../src-core/volume/vec3';

/** Four significant digits or the whole number, with thin spaces between thousands, which no locale misreads. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return '–';
  if (Math.abs(value) < 10 ** digits) return String(Number(value.toPrecision(digits)));
  return Math.round(value).toLocaleString('en').replaceAll(',', '\u202f');
}

/** As the command line takes it, to a hundredth of a voxel or so. */
export function formatPoint(pointMm: Vec3, voxelMm: number): string {
  const decimals = Math.min(Math.max(Math.ceil(1.5 - Math.log10(voxelMm)), 1), 8);
  return pointMm.map((part) => (Number(part.toFixed(decimals)) + 0).toFixed(decimals)).join(', ');
}

export const formatSize = (size: readonly number[], digits = 4) =>
  size.map((part) => formatNumber(part, digits)).join(' × ');

/** From 1000 mm³ upward in millilitres for a patient, and in cubic centimetres for a part. */
export function formatVolume(mm3: number, anatomical: boolean, digits = 3): string {
  if (mm3 > 0 && mm3 < 1e-3) return `${formatNumber(mm3 * 1e9, digits)} µm³`;
  return mm3 < 1000
    ? `${formatNumber(mm3, digits)} mm³`
    : `${formatNumber(mm3 / 1000, digits)} ${anatomical ? 'mL' : 'cm³'}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.max(Math.floor(Math.log2(bytes) / 10), 0), 4);
  return `${formatNumber(bytes / 1024 ** power, 3)} ${['bytes', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

export const baseName = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

/** Text that any system takes as a file's name. */
export const safeFileName = (text: string): string => text.replace(/[\\/:*?"<>|\p{Cc}]/gu, '-').trim() || 'untitled';
