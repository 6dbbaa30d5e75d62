import type { Drop, DroppedFile } from '../../src-core/host/protocol/bridge';

async function filesUnder(entry: FileSystemEntry): Promise<DroppedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ file, relativePath: entry.fullPath.slice(1) }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: DroppedFile[][] = [];
  // A reader gives a folder's entries in batches, and an empty one at the end.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.map(filesUnder))));
  }
}

/** Call this within the drop event, after which the browser empties the transfer. */
export function dropOf(transfer: DataTransfer): Drop {
  const files = [...transfer.files];
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return {
    files,
    listContents: async () =>
      entries.length > 0
        ? (await Promise.all(entries.map(filesUnder))).flat()
        : files.map((file) => ({ file, relativePath: file.name })),
  };
}
