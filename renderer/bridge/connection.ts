import { shallowRef } from 'vue';
import type { Bridge } from '../../src-core/host/protocol/bridge';
import { HostClient } from '../../src-core/host/protocol/client';
import { DISCONNECTED } from '../../src-core/host/protocol/messages';
import { FIRST_SCAN } from '../../src-core/host/protocol/project';
import { createBrowserBridge } from './browser-bridge';

declare global {
  interface Window {
    voxform?: Bridge;
  }
}

const client = new HostClient((message) => bridge.send(message));

/** The scan that a task works on unless its request names one: that of the active surface. */
export const workingScanId = shallowRef(FIRST_SCAN);

/** Asks the host. Parameters must be plain data: a store's `shallowRef` values are, Vue's proxies are not. */
export const request: HostClient['request'] = (name, params, options) =>
  client.request(name, params, { scan: workingScanId.value, ...options });

export const bridge: Bridge = window.voxform ?? createBrowserBridge(request);

bridge.onMessage((message) => client.receive(message));
bridge.onDisconnect(() => client.end({ code: DISCONNECTED, message: 'The connection to Voxform has ended.' }));
