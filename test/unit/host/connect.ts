import { pathToFileURL } from 'node:url';
import { Host, type HostOptions } from '../../../src-core/host/host';
import { HostClient } from '../../../src-core/host/protocol/client';
import { ROOT } from '../../support/voxform';

function refuseShared(value: unknown): void {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof SharedArrayBuffer) throw new Error('Shared memory cannot cross to a window.');
  } else if (value && typeof value === 'object') Object.values(value).forEach(refuseShared);
}

/** A host with the built workers, and a client whose messages are copied as Electron's ports copy them. */
export function connect(stateFolder: string, options: Partial<HostOptions> = {}) {
  const client = new HostClient((message) => host.receive(structuredClone(message)));
  const host = new Host({
    stateFolder,
    workerFolder: pathToFileURL(`${ROOT}dist/node/`),
    send(message) {
      refuseShared(message);
      client.receive(structuredClone(message));
    },
    ...options,
  });
  return { host, request: client.request.bind(client) as HostClient['request'] };
}
