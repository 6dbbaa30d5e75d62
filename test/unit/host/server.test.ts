import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { decodeMessage, encodeMessage } from '../../../src-core/host/protocol/wire';
import { startServer } from '../../../src-core/host/server/server';
import { scratchFolder, voxform } from '../../support/voxform';

const folder = scratchFolder();
const bundleFolder = join(folder, 'bundle');
mkdirSync(bundleFolder);
writeFileSync(join(bundleFolder, 'index.html'), 'the page');
writeFileSync(join(folder, 'private.txt'), 'not for the page');
const options = { port: 0, bundleFolder, stateFolder: join(folder, 'state') };
const server = await startServer(options);
const { port, pathname: base, origin, hostname } = new URL(server.url);
afterAll(() => server.close());

/** Always to this test's own server; only the headers name anything else. */
async function get(path: string, headers = {}): Promise<IncomingMessage> {
  const [response] = await once(request({ host: hostname, port, path, headers }).end(), 'response');
  return response.resume();
}

function openSocket(path: string, socketOrigin?: string): Promise<WebSocket> {
  const socket = new WebSocket(`ws://${hostname}:${port}${path}`, { origin: socketOrigin });
  return once(socket, 'open').then(() => socket);
}

test('serves the page on loopback under a token of its own', async () => {
  expect(hostname).toBe('127.0.0.1');
  const { statusCode, headers } = await get(base);
  expect(statusCode).toBe(200);
  expect(headers['content-security-policy']).toContain("default-src 'self'");
  const other = await startServer(options);
  expect(new URL(other.url).pathname).not.toBe(base);
  await other.close();
});

test('accepts the port of a tunnel, and an address without its last slash', async () => {
  expect((await get(base, { Host: 'localhost:9000', Origin: 'http://localhost:9000' })).statusCode).toBe(200);
  expect((await get(base.slice(0, -1))).headers.location).toBe(base);
});

test.each([
  ['no token', '/', {}],
  ['a wrong token', `/${'0'.repeat(base.length - 2)}/`, {}],
  ['another host', base, { Host: `localhost.example:${port}` }],
  ['another origin', base, { Origin: 'http://elsewhere.example' }],
  ['another port’s page', base, { Origin: 'http://127.0.0.1:1' }],
])('refuses a request with %s', async (_, path, headers) => {
  expect((await get(path, headers)).statusCode).toBe(403);
});

test.each(['../private.txt', '%2e%2e/private.txt', '..%2fprivate.txt', '..\\private.txt'])(
  'does not serve %s',
  async (path) => {
    expect((await get(base + path)).statusCode).toBe(404);
  },
);

test('opens a socket only with the token and its own origin', async () => {
  await expect(openSocket('/host', origin)).rejects.toThrow(/403/);
  await expect(openSocket(`${base}host`, 'http://elsewhere.example')).rejects.toThrow(/403/);
  await expect(openSocket(`${base}host`)).rejects.toThrow(/403/);
  const socket = await openSocket(`${base}host`, origin);
  socket.send(encodeMessage({ type: 'request', id: 7, name: 'session.welcome' }));
  expect(decodeMessage((await once(socket, 'message'))[0])).toMatchObject({ type: 'result', id: 7 });

  socket.send('no message');
  await once(socket, 'close');
  expect((await get(base)).statusCode).toBe(200);
});

test('names a port that is taken, and a missing input', async () => {
  await expect(startServer({ ...options, port: Number(port) })).rejects.toThrow(/another program is using it/);
  expect(voxform('serve', join(folder, 'none.nii'))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('none.nii'),
  });
});

test('a message crosses the wire unchanged, wherever its bytes lie', () => {
  const part = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.double().map((value) => value + 0),
    fc.int16Array(),
    fc.float64Array(),
    fc.uint8Array(),
  );
  fc.assert(
    fc.property(fc.array(part), fc.nat(7), (parts, shift) => {
      const received = Buffer.concat([new Uint8Array(shift), encodeMessage({ parts })]).subarray(shift);
      expect(decodeMessage(received)).toEqual({ parts });
    }),
    { seed: 1 },
  );
});
