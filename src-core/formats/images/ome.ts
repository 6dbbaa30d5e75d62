// OME-TIFF: https://ome-model.readthedocs.io/en/stable/ome-tiff/specification.html
import { damaged } from '../faults';
import { decodeText, findBeside, nameOf, readUpTo, type InputFile } from '../files/input-file';
import { childrenOf, xmlRoot, type XmlElement } from '../files/xml';
import { checkCount } from '../limits';
import { unitToMm } from '../placement';
import type { Page, PictureFile, PictureVolume } from './page';
import { pageCountOf, volumesOf, type PageAxis } from './page-axes';
import { PAGE_ORDER, withoutPrintResolution } from './tiff-description';
import { directoriesOf, LONGEST_VALUE_BYTES, type Directory } from './tiff-directory';
import { tiffPages } from './tiff-page';

const AXIS_NAMES = { Z: 'slice', C: 'channel', T: 'time point' } as const;
type Letter = keyof typeof AXIS_NAMES;

/** Where a plane is stored. */
interface PlaneAddress {
  readonly file: InputFile;
  readonly directory: number;
}

function wholeNumber(element: XmlElement, name: string): number | undefined {
  const text = element.attributes[name] ?? '';
  return /^\s*\d+\s*$/.test(text) ? Number(text) : undefined;
}

function spacingOf({ attributes }: XmlElement): number[] {
  const unitOf = (axis: string) => unitToMm(attributes[`PhysicalSize${axis}Unit`] ?? 'µm') ?? NaN;
  return [...'XYZ'].map((axis) => Number(attributes[`PhysicalSize${axis}`]) * unitOf(axis));
}

/** The files of a set, which one XML document describes. Only one file's directories are held at a time. */
class OmeSet {
  readonly members = new Map<string, InputFile | undefined>();
  private open?: { file: InputFile; directories: Directory[] };

  constructor(
    readonly file: InputFile,
    private readonly own: Directory[],
    private readonly ownUuid: string | undefined,
  ) {}

  directoriesIn(file: InputFile): Directory[] {
    if (file === this.file) return this.own;
    if (this.open?.file !== file) this.open = { file, directories: [...directoriesOf(file)] };
    return this.open.directories;
  }

  /** A file may have been renamed, so its own UUID counts before its name. */
  fileOf(tiffData: XmlElement): InputFile | undefined {
    const [uuid] = childrenOf(tiffData, 'UUID');
    const name = uuid?.attributes.FileName;
    if (!uuid || uuid.text.trim() === this.ownUuid || name === nameOf(this.file.path)) return this.file;
    if (name && !this.members.has(name)) this.members.set(name, this.file.resolve(name.replaceAll('\\', '/')));
    return this.members.get(name);
  }

  /** A page of another file is taken to be `like` the first, and is checked when it is read. */
  pageAt({ file, directory }: PlaneAddress, sample: number, like: Page): Page {
    const read: Page['read'] = (target) => {
      const found = this.directoriesIn(file)[directory];
      const page = found && tiffPages(file, found, { keepsIndices: true })[sample];
      if (page?.columns === like.columns && page.rows === like.rows && page.type === like.type)
        return page.read(target);
      throw damaged(file.path, `its page ${directory + 1} is missing, or unlike the others that its description names`);
    };
    return { ...like, read };
  }
}

/** Without TiffData, the planes follow one another from the directory `next`. */
function addressesOf(set: OmeSet, pixels: XmlElement, axes: readonly (PageAxis & { letter: Letter })[], next: number) {
  const addresses = new Map<number, PlaneAddress>();
  const total = pageCountOf(axes);
  const add = (file: InputFile, firstPlane: number, firstDirectory: number, count: number) => {
    const held = file === set.file ? set.directoriesIn(file).length - firstDirectory : Infinity;
    for (let n = 0; n < Math.min(count, held, total - firstPlane); n++) {
      addresses.set(firstPlane + n, { file, directory: firstDirectory + n });
    }
  };
  const listed = childrenOf(pixels, 'TiffData');
  if (listed.length === 0) add(set.file, 0, next, total);
  for (const tiffData of listed) {
    const file = set.fileOf(tiffData);
    const directory = wholeNumber(tiffData, 'IFD');
    const firsts = axes.map(({ letter }) => wholeNumber(tiffData, `First${letter}`) ?? 0);
    if (!file || firsts.some((first, n) => first >= axes[n].count)) continue;
    const firstPlane = firsts.reduce((sum, first, n) => sum + first * pageCountOf(axes.slice(0, n)), 0);
    const stated = wholeNumber(tiffData, 'PlaneCount') ?? wholeNumber(tiffData, 'NumPlanes');
    add(file, firstPlane, directory ?? 0, stated ?? (directory === undefined ? set.directoriesIn(file).length : 1));
  }
  return addresses;
}

function volumesOfImage(set: OmeSet, pixels: XmlElement, next: number): { volumes: PictureVolume[]; planes: number } {
  const { path } = set.file;
  const order = pixels.attributes.DimensionOrder?.slice(2) ?? '';
  const letters = [...([...order].sort().join('') === 'CTZ' ? order : 'ZCT')] as Letter[];
  // The values of one pixel count among the channels.
  const [channel] = childrenOf(pixels, 'Channel');
  const samples = (channel && wholeNumber(channel, 'SamplesPerPixel')) || set.directoriesIn(set.file)[0]?.samples || 1;
  const axes = letters.map((letter) => ({
    letter,
    name: AXIS_NAMES[letter],
    count: Math.ceil((wholeNumber(pixels, `Size${letter}`) || 1) / (letter === 'C' ? samples : 1)),
  }));
  checkCount(path, pageCountOf(axes), 'pages');
  const addresses = addressesOf(set, pixels, axes, next);
  const [first] = addresses.values();
  const directory = first && set.directoriesIn(first.file)[first.directory];
  if (!directory) return { volumes: [], planes: 0 };

  const likes = tiffPages(first.file, directory, { keepsIndices: true });
  const pages = new Map<number, Page>();
  const own = new Set<Page>();
  for (const [plane, address] of addresses) {
    for (const [sample, like] of likes.entries()) {
      const page = set.pageAt(address, sample, like);
      pages.set(plane * likes.length + sample, page);
      if (address.file === set.file) own.add(page);
    }
  }
  const spacing = spacingOf(pixels);
  const calibration = spacing[2] ? { spacing } : withoutPrintResolution({ spacing });
  const volumes = volumesOf(path, pages, [{ name: 'channel', count: likes.length }, ...axes]).map((volume) => ({
    ...volume,
    correction: PAGE_ORDER,
    ...calibration,
    isElsewhere: !volume.pages.some((page) => own.has(page)),
  }));
  return { volumes, planes: addresses.size };
}

const rootIn = (file: InputFile) => xmlRoot(decodeText(readUpTo(file, 0, LONGEST_VALUE_BYTES)));

/** A file of a large set may hold only the name of the one that holds the description. */
function describingRoot(file: InputFile, root: XmlElement): XmlElement | undefined {
  const name = childrenOf(root, 'BinaryOnly')[0]?.attributes.MetadataFile;
  if (!name) return root;
  const master = findBeside(file, name);
  if (!master || /\.(ome|xml)$/i.test(name)) return master && rootIn(master);
  const [directory] = directoriesOf(master);
  return xmlRoot(directory?.descriptions()[0] ?? '');
}

/** Gives undefined where the description is unreadable, or names none of the pages that are there. */
export function readOme(file: InputFile, text: string, directories: Directory[]): PictureFile | undefined {
  const stated = xmlRoot(text);
  const root = stated && describingRoot(file, stated);
  if (!root) return undefined;
  const set = new OmeSet(file, directories, stated.attributes.UUID);
  const images = childrenOf(root, 'Image').flatMap((image) => childrenOf(image, 'Pixels'));
  let next = 0;
  const volumes = images.flatMap((pixels, n) => {
    const { volumes: own, planes } = volumesOfImage(set, pixels, next);
    checkCount(file.path, (next += planes), 'pages');
    const labelled = (label: string) => [`image ${n + 1}`, label].filter(Boolean).join(', ');
    return images.length > 1 ? own.map((volume) => ({ ...volume, label: labelled(volume.label) })) : own;
  });
  const members = [...set.members.values()].flatMap((member) => member?.path ?? []);
  return volumes.length > 0 ? { format: 'TIFF', volumes, members } : undefined;
}

/** The description may lie in a file of its own, beside the TIFF files. */
export function readOmeCompanion(file: InputFile): PictureFile {
  const found = readOme(file, decodeText(readUpTo(file, 0, LONGEST_VALUE_BYTES)), []);
  if (found) return found;
  throw damaged(file.path, 'it is no OME description, or none of the files that it names lies beside it');
}
