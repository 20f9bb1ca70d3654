// Holds real answers to the daemon's own OpenAPI document.
import assert from 'node:assert/strict';
import { Ajv2020 } from 'ajv/dist/2020.js';

const countParameters = (path) => path.split('{').length;
const pointerStep = (step) => encodeURIComponent(String(step).replaceAll('~', '~0').replaceAll('/', '~1'));

/** Returns `check(method, path, { status, headers, text, body })`, which throws if the document says otherwise. */
export function openApiChecker(document) {
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  ajv.addSchema(document, 'api');
  const templates = Object.keys(document.paths)
    .sort((a, b) => countParameters(a) - countParameters(b))
    .map((path) => ({
      path,
      pattern: new RegExp(`^${path.replace(/\/$/, '').replace(/\{\w+\}/g, '[^/]+')}/?$`),
    }));

  return (method, url, { status, headers, text, body }) => {
    const verb = method.toLowerCase();
    const where = `${method} ${url} answered ${status}`;
    const path = templates.find(({ pattern }) => pattern.test(url.split('?')[0]))?.path;
    const operation = document.paths[path]?.[verb];
    if (verb === 'head') return;
    if (operation === undefined) return assert.ok(status >= 400, `${where}, but is not declared`);

    const declared = operation.responses[status];
    assert.ok(declared, `${where}, which is not declared: ${text.slice(0, 300)}`);
    if (declared.content === undefined) return assert.equal(text, '', `${where} with a body`);
    const mediaType = headers['content-type']?.split(';')[0];
    assert.ok(declared.content[mediaType], `${where} as ${mediaType}, which is not declared`);
    if (declared.content[mediaType].schema === undefined) return;

    const steps = ['paths', path, verb, 'responses', status, 'content', mediaType, 'schema'];
    const validate = ajv.getSchema(`api#/${steps.map(pointerStep).join('/')}`);
    if (!validate(body))
      assert.fail(`${where} with a body unlike its schema: ${JSON.stringify(validate.errors)}`);
  };
}
