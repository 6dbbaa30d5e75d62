import { workerData, type MessagePort } from 'node:worker_threads';
import { InputError } from '../errors';
import { perform, REPLIED, takeTasks, type Batch, type Reply } from './batch';

const jobFiles = Object.entries(
  import.meta.glob<{ open(shared: unknown): unknown }>('../**/*.job.ts', { import: 'default' }),
);
const port: MessagePort = workerData;
let opened: unknown;

function replyTo(batch: Batch, index: number): Reply {
  try {
    return { index, result: perform(opened, batch, index) };
  } catch (error) {
    return { error: error as Error, code: error instanceof InputError ? error.code : undefined };
  }
}

async function work(batch: Batch): Promise<void> {
  const { opening, counters } = batch;
  if (opening) {
    const [, load] = jobFiles.find(([path]) => path.endsWith(`/${opening.job}.job.ts`))!;
    opened = (await load()).open(opening.shared);
  }
  for (const index of takeTasks(batch)) {
    port.postMessage(replyTo(batch, index));
    Atomics.add(counters, REPLIED, 1);
    Atomics.notify(counters, REPLIED);
  }
}

let latest = Promise.resolve();
port.on('message', (batch: Batch) => (latest = latest.then(() => work(batch))));
