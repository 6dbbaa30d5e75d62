import { parentPort, workerData } from 'node:worker_threads';
import { trackTiles } from './tile-queue';

for (const tile of trackTiles(workerData)) parentPort!.postMessage(tile);
