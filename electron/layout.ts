import { fileURLToPath } from 'node:url';

/** dist/, in a checkout or inside the installed archive. */
const built = new URL('..', import.meta.url);
/** Workers and other programs need real files, which electron-builder.yml keeps beside the archive. */
const unpacked = new URL(built.href.replace(/\/app\.asar\/dist\/$/, '/app.asar.unpacked/dist/'));

export const PRELOAD_FILE = fileURLToPath(new URL('electron/preload.cjs', built));
export const PAGE_FOLDER = fileURLToPath(new URL('renderer', built));
export const WORKER_FOLDER = new URL('node/', unpacked);
export const NOTICES_FILE = fileURLToPath(new URL('THIRD-PARTY-NOTICES.txt', unpacked));
