import { type ComponentChildren, h, type VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { isSafeLink } from '../../../../common/links.js';

const KEPT_TAGS = new Set(
  `b blockquote br caption code dd del div dl dt em hr i ins kbd li mark ol p pre s small span strong sub sup
  table tbody td tfoot th thead tr u ul`.split(/\s+/),
);

interface HtmlPolicy {
  createHTML(html: string): string;
}

// Its result goes only to DOMParser, whose document runs no script and loads nothing.
const asItIs: HtmlPolicy = { createHTML: (html) => html };
const { trustedTypes } = window as {
  trustedTypes?: { createPolicy(name: string, rules: HtmlPolicy): HtmlPolicy };
};
const policy = trustedTypes?.createPolicy('alert-details', asItIs) ?? asItIs;

/** Opens beside the console, which would otherwise lose its login. */
export function OutsideLink(props: { href: string; class?: string; children: ComponentChildren }): VNode {
  return isSafeLink(props.href) ? (
    <a {...props} target="_blank" rel="noopener noreferrer" />
  ) : (
    <>{props.children}</>
  );
}

function rebuild(node: Node): ComponentChildren {
  if (!(node instanceof Element)) return node instanceof Text ? node.data : null;
  const children = [...node.childNodes].map(rebuild);
  const tag = node.localName;
  if (tag === 'a') return <OutsideLink href={node.getAttribute('href') ?? ''}>{children}</OutsideLink>;
  if (/^h[1-6]$/.test(tag)) return <h3>{children}</h3>;
  return KEPT_TAGS.has(tag) ? h(tag, null, children) : children;
}

/** The daemon has sanitized this HTML. It is built anew all the same, from known tags and without attributes. */
export function AlertDetails({ html }: { html: string }): VNode {
  const content = useMemo(
    () => rebuild(new DOMParser().parseFromString(policy.createHTML(html), 'text/html').body),
    [html],
  );
  return <div class="details">{content}</div>;
}
