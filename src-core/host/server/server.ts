import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { InputError } from '../../errors';
import { Host, type HostOptions } from '../host';
import { CONTENT_SECURITY_POLICY } from '../protocol/bridge';
import { decodeMessage, encodeMessage } from '../protocol/wire';
import { admittedPath } from './access';
import { readBundle } from './bundle';

const LOOPBACK = '127.0.0.1';
const HEADERS = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

export interface ServerOptions extends Omit<HostOptions, 'send'> {
  /** 0 takes any free port. */
  readonly port: number;
  readonly bundleFolder: string;
}

export interface RunningServer {
  /** Holds the token. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the window on loopback, and gives each page that connects a host of its own. */
export async function startServer({ port, bundleFolder, ...hostOptions }: ServerOptions): Promise<RunningServer> {
  const bundle = readBundle(bundleFolder);
  const token = randomBytes(24).toString('hex');
  const sockets = new WebSocketServer({ noServer: true });
  const hosts = new Set<Host>();

  function connect(socket: WebSocket): void {
    const host = new Host({ ...hostOptions, send: (message) => socket.send(encodeMessage(message)) });
    hosts.add(host);
    socket.on('message', (frame: Buffer) => {
      try {
        host.receive(decodeMessage(frame));
      } catch {
        socket.terminate();
      }
    });
    socket.on('error', () => socket.terminate());
    socket.on('close', () => hosts.delete(host) && void host.close());
  }

  const server = createServer((request, response) => {
    const reply = (status: number, body: string | Uint8Array, headers: Record<string, string> = {}) =>
      response.writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain; charset=utf-8', ...headers }).end(body);
    const path = admittedPath(request, token);
    if (path === null) return reply(403, 'Open the whole address that "voxform serve" printed.');
    if (request.method !== 'GET' && request.method !== 'HEAD') return reply(405, '', { Allow: 'GET, HEAD' });
    if (path === '') return reply(308, '', { Location: `/${token}/` });
    const file = bundle.get(path);
    return file ? reply(200, file.bytes, { 'Content-Type': file.mediaType }) : reply(404, 'There is no such page.');
  });
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const admitted = request.headers.origin !== undefined && admittedPath(request, token) === '/host';
    if (admitted) sockets.handleUpgrade(request, socket, head, connect);
    else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });

  await once(server.listen(port, LOOPBACK), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === 'EADDRINUSE' ? 'another program is using it' : `the system reports ${code}`;
    throw new InputError('port', `Cannot listen on port ${port}: ${cause}. Choose another with --port.`);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      const closing = [...hosts].map((host) => host.close());
      hosts.clear();
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
      await Promise.all(closing);
    },
  };
}
