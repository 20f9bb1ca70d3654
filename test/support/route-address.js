/** An address of a declared route, for tests that call them all. It names no object, and no topic whose stream would never end. */
export function addressOf(path) {
  return path === '/api/events' ? `${path}?topics=none` : path.replace(/\{\w+\}/g, '999999');
}
