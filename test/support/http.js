import { request } from 'node:https';

/** One HTTPS request. `body` is sent as it is if it is text or bytes, and otherwise as JSON. */
export function httpRequest(url, { method = 'GET', key, headers, body, ...options } = {}) {
  const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
  const allHeaders = {
    ...(key && { authorization: `Bearer ${key}` }),
    ...(!isRaw && { 'content-type': 'application/json' }),
    ...headers,
  };
  const payload = isRaw ? body : JSON.stringify(body);
  if (payload !== undefined && !allHeaders['transfer-encoding'])
    allHeaders['content-length'] ??= Buffer.byteLength(payload);
  return new Promise((resolve, reject) => {
    const outgoing = request(
      url,
      { method, headers: allHeaders, rejectUnauthorized: false, agent: false, ...options },
      (response) => {
        const chunks = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => {
          const bytes = Buffer.concat(chunks);
          const text = bytes.toString();
          const isJson = /json/.test(response.headers['content-type']) && text !== '';
          resolve({
            status: response.statusCode,
            headers: response.headers,
            bytes,
            text,
            body: isJson ? JSON.parse(text) : text,
          });
        });
      },
    );
    outgoing.on('error', reject).end(payload);
  });
}
