import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './button.js';

export function Copyable({ text }: { text: string }): VNode {
  const [isCopied, setCopied] = useState(false);
  return (
    <div class="copyable">
      <code>{text}</code>
      <Button onClick={() => navigator.clipboard.writeText(text).then(() => setCopied(true))}>
        {isCopied ? 'Copied' : 'Copy'}
      </Button>
    </div>
  );
}
