// A Zarr array is a folder of up to millions of chunks. Its one file of metadata stands for them in every listing.

export const ZARR_METADATA = /(?:^|[/\\])(\.zarray|zarr\.json)$/;

/** The other files that describe a store, which are hidden by their names and are not listed. */
export const ZARR_GROUP_FILE = /(?:^|[/\\])\.z(attrs|group)$/;

/** Whether a file or a folder holds chunks, going by the names beside it. */
export function holdsChunks(name: string, isBeside: (name: string) => boolean): boolean {
  return /^\d+(\.\d+)*$/.test(name) ? isBeside('.zarray') : /^c(\.\d+)*$/.test(name) && isBeside('zarr.json');
}
