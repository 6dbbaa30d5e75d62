// Preloaded into the server under test: any message from the test ends all its worker threads.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  const workers = new Set();
  process.on('worker', (worker) => workers.add(worker.once('exit', () => workers.delete(worker))));
  process.on('message', () =>
    Promise.all([...workers].map((each) => each.terminate())).then(() => process.send('done')),
  );
  process.channel.unref();
}
