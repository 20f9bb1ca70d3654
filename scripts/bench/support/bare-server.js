// The yardstick of api.js: one engine and one handler that sends a fixed answer, with no routing and no login.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { loadUws } from '../../../dist/platform/net/uws/binding.js';

const { engine, port, certFile, keyFile, body } = JSON.parse(process.argv[2]);
const ready = () => process.send('ready');
process.on('disconnect', () => process.kill(process.pid));

if (engine === 'uws') {
  loadUws()
    .uws.SSLApp({ cert_file_name: certFile, key_file_name: keyFile })
    .get('/api/', (response) => response.writeHeader('content-type', 'application/json').end(body))
    .listen('127.0.0.1', port, ready);
} else {
  const headers = { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) };
  const tls = { cert: readFileSync(certFile), key: readFileSync(keyFile), keepAliveTimeout: 30_000 };
  createServer(tls, (_, response) => response.writeHead(200, headers).end(body)).listen(
    port,
    '127.0.0.1',
    ready,
  );
}
