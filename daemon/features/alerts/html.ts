import { isSafeLink } from '../../common/links.js';

const BLOCK_TAGS = new Set(
  'blockquote br dd div dl dt h1 h2 h3 h4 h5 h6 hr li ol p pre table tr ul'.split(' '),
);
const INLINE_TAGS =
  'a b caption code del em i ins kbd mark s small span strong sub sup tbody td tfoot th thead u';
const ALLOWED_TAGS = new Set([...BLOCK_TAGS, ...INLINE_TAGS.split(' ')]);
const EMPTY_TAGS = new Set(['br', 'hr']);
const CODE_TAGS = new Set(['script', 'style']);
const MAX_DEPTH = 32;
/** The library's attribute parser takes time in proportion to length times spaces. */
const MAX_SPACES_IN_LINK_TAG = 64;

type Xss = typeof import('xss');

async function loadXss(): Promise<Xss> {
  return (await import('xss')).default as unknown as Xss;
}

export function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function linkTarget(xss: Xss, tag: string): string | undefined {
  if (tag.split(/\s/).length > MAX_SPACES_IN_LINK_TAG) return undefined;
  let target: string | undefined;
  xss.parseAttr(tag.slice('<a'.length, -1).trim(), (name, value) => {
    if (name === 'href') target ??= xss.friendlyAttrValue(value);
    return '';
  });
  return target !== undefined && isSafeLink(target) ? target : undefined;
}

/**
 * Keeps text, formatting and safe links. Every tag is written anew and closed, so that nothing of an
 * attribute survives and the result cannot reach out of the element that it is shown in.
 */
export async function sanitizeHtml(html: string): Promise<string> {
  const xss = await loadXss();
  const open: string[] = [];
  let skippedUntil: string | undefined;

  const closeFrom = (depth: number): string =>
    open.splice(depth).reduce((closing, name) => `</${name}>${closing}`, '');

  const rewriteTag = (name: string, tag: string, isClosing: boolean): string => {
    if (skippedUntil !== undefined) {
      if (isClosing && name === skippedUntil) skippedUntil = undefined;
      return '';
    }
    if (CODE_TAGS.has(name) && !isClosing) skippedUntil = name;
    if (CODE_TAGS.has(name)) return '';
    // Shown rather than dropped: `<root@host>` and `1 < 2 > 0` are somebody's text.
    if (!ALLOWED_TAGS.has(name)) return xss.escapeHtml(tag);
    if (isClosing) return open.includes(name) ? closeFrom(open.lastIndexOf(name)) : '';
    if (EMPTY_TAGS.has(name)) return `<${name}>`;
    const sibling = /^(p|li|td|th)$/.test(name) && open.at(-1) === name ? closeFrom(-1) : '';
    if (open.length >= MAX_DEPTH) return '';
    open.push(name);
    const target = name === 'a' ? linkTarget(xss, tag) : undefined;
    return target === undefined ? `${sibling}<${name}>` : `<a href="${xss.escapeAttrValue(target)}">`;
  };

  const body = xss.parseTag(
    xss.stripCommentTag(html),
    (_source, _position, name, tag, isClosing) =>
      /^<\/?[a-z].*>$/is.test(tag) || skippedUntil ? rewriteTag(name, tag, isClosing) : xss.escapeHtml(tag),
    (text) => (skippedUntil === undefined ? xss.escapeHtml(text) : ''),
  );
  return body + closeFrom(0);
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&amp;': '&',
  '&lt;': '<',
  '&gt;': '>',
  '&quot;': '"',
  '&apos;': "'",
  '&nbsp;': ' ',
};

function decodeEntity(entity: string): string {
  const codePoint = entity[1] === '#' ? Number(`0${entity.slice(2, -1)}`) : 0;
  return codePoint > 0 && codePoint <= 0x10ffff
    ? String.fromCodePoint(codePoint)
    : (ENTITIES[entity] ?? entity);
}

/** The text of sanitized HTML, a line for each block, for readers that show no markup. */
export function htmlToText(html: string): string {
  return html
    .replace(/<a href="([^"]*)">([^<]*)<\/a>/g, (_link, target: string, label: string) =>
      label === target ? target : `${label} (${target})`,
    )
    .replace(/<\/?(\w+)[^>]*>/g, (tag, name: string) => {
      if (tag === '<li>') return '\n- ';
      if (tag === '</td>' || tag === '</th>') return '\t';
      return BLOCK_TAGS.has(name) ? '\n' : '';
    })
    .replace(/&(#\d+|#x[\da-f]+|\w+);/gi, decodeEntity)
    .replace(/\n+/g, '\n')
    .trim();
}
