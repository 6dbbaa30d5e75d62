import type { Bridge } from '../../../src-core/host/protocol/bridge';
import { HostClient } from '../../../src-core/host/protocol/client';

export function clientOf(bridge: Bridge): HostClient {
  const client = new HostClient(bridge.send);
  bridge.onMessage((message) => client.receive(message));
  return client;
}
