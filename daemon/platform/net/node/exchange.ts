import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import { type Duplex, pipeline, Readable } from 'node:stream';
import { BodyCollector } from '../body.js';
import { mayHaveBody } from '../responses.js';
import type { HttpRequest, HttpResponse, Peer } from '../types.js';

function readBody(message: IncomingMessage, limit: number): Promise<Buffer> {
  const collector = new BodyCollector();
  if (message.destroyed) collector.abandon();
  message.on('data', (chunk: Buffer) => collector.add(chunk));
  message.on('end', () => collector.complete());
  message.on('close', () => collector.abandon());
  return collector.read(limit, message.headers['content-length']);
}

export function toRequest(message: IncomingMessage, peer: Peer): HttpRequest {
  const { url = '/', method = 'GET' } = message;
  const queryStart = url.indexOf('?');
  return {
    method,
    path: queryStart === -1 ? url : url.slice(0, queryStart),
    query: new URLSearchParams(queryStart === -1 ? undefined : url.slice(queryStart)),
    queryText: queryStart === -1 ? '' : url.slice(queryStart + 1),
    headers: message.headers as HttpRequest['headers'],
    peer,
    body: (limit) => readBody(message, limit),
  };
}

export function writeResponse(out: ServerResponse, { status, headers, body = '' }: HttpResponse): void {
  if (!(body instanceof Readable)) {
    const fields = mayHaveBody(status) ? ['Content-Length', String(Buffer.byteLength(body))] : [];
    for (const name in headers) fields.push(name, headers[name] ?? '');
    out.writeHead(status, fields).end(body);
  } else if (out.req.method === 'HEAD') {
    body.destroy();
    out.writeHead(status, headers).end();
  } else {
    // On a failure pipeline destroys both ends, which is all there is to do.
    pipeline(body, out.writeHead(status, headers), () => undefined);
  }
}

export function refuseUpgrade(stream: Duplex, { status, headers, body = '' }: HttpResponse): void {
  const content = body instanceof Readable ? '' : body.toString();
  const fields = Object.entries({
    ...headers,
    Connection: 'close',
    'Content-Length': Buffer.byteLength(content),
  });
  const head = fields.map(([name, value]) => `${name}: ${value}\r\n`).join('');
  stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${head}\r\n${content}`, () => stream.destroy());
}
