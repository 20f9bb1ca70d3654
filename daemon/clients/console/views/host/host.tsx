import type { VNode } from 'preact';
import { TabbedPage } from '../../ui/layout.js';

export function Host(): VNode {
  return <TabbedPage title="Host" tabs={[]} />;
}
