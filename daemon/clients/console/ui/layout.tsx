import type { ComponentChildren, VNode } from 'preact';
import { useCell } from '../data/cell.js';
import { hrefWith, route } from '../data/route.js';

interface Titled {
  readonly title: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function Page({ title, actions, children }: Titled): VNode {
  return (
    <>
      <header class="heading">
        <h1>{title}</h1>
        <div class="row">{actions}</div>
      </header>
      {children}
    </>
  );
}

export function Card({ title, actions, children }: Partial<Titled>): VNode {
  return (
    <section class="card">
      {title && (
        <header class="heading">
          <h2>{title}</h2>
          <div class="row">{actions}</div>
        </header>
      )}
      {children}
    </section>
  );
}

export interface Tab {
  readonly name: string;
  readonly label: string;
  readonly View: () => VNode;
}

/** A page whose parts are at `#/<section>/<tab>`. `false` stands for a tab that this user does not get. */
export function TabbedPage(props: {
  title: string;
  tabs: readonly (Tab | false)[];
  notice?: ComponentChildren;
}): VNode {
  const { title, tabs, notice } = props;
  const [section, name] = useCell(route).path;
  const present = tabs.filter((tab) => tab !== false);
  const current = present.find((tab) => tab.name === name) ?? present[0];
  return (
    <Page title={title}>
      <nav class="tabs" aria-label={title}>
        {present.map((tab) => (
          <a key={tab.name} href={`#/${section}/${tab.name}`} aria-current={tab === current && 'page'}>
            {tab.label}
          </a>
        ))}
      </nav>
      {notice}
      {current && <current.View />}
    </Page>
  );
}

/** Links through a list that the daemon pages with `before` and `next`. */
export function Pager({ next }: { next: number | string | null }): VNode | null {
  const { before } = useCell(route).query;
  if (before === undefined && next === null) return null;
  return (
    <nav class="more" aria-label="Pages">
      {before !== undefined && (
        <a class="button" href={hrefWith({ before: undefined })}>
          Newest
        </a>
      )}
      {next !== null && (
        <a class="button" href={hrefWith({ before: next })}>
          Older
        </a>
      )}
    </nav>
  );
}

/** Labelled values side by side. Those without a value are left out. */
export function Facts({ facts }: { facts: Readonly<Record<string, ComponentChildren>> }): VNode {
  return (
    <dl class="facts">
      {Object.entries(facts).map(
        ([label, value]) =>
          Boolean(value) && (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
