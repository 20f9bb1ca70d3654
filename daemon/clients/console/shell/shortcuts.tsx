import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { go } from '../data/route.js';
import { Dialog, openDialog } from '../ui/dialog.js';
import { SECTIONS } from './sections.js';

function ShortcutList(): VNode {
  const shortcuts = [
    ...SECTIONS.map(({ key, label }) => ({ keys: ['g', key], effect: `Go to ${label}` })),
    { keys: ['/'], effect: 'Search this view' },
    { keys: ['Ctrl', 'Enter'], effect: 'Send a form' },
    { keys: ['Esc'], effect: 'Close a dialog' },
    { keys: ['←', '→'], effect: 'Read a chart, point by point' },
    { keys: ['?'], effect: 'Show this list' },
  ];
  return (
    <Dialog title="Keyboard shortcuts">
      <dl class="shortcuts">
        {shortcuts.map(({ keys, effect }) => (
          <div key={effect}>
            <dt>{effect}</dt>
            <dd>
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}

export function showShortcuts(): void {
  openDialog(<ShortcutList />);
}

export function useShortcuts(): void {
  useEffect(() => {
    let lastKey = '';
    const onKey = (event: KeyboardEvent): void => {
      const { key, target, ctrlKey, metaKey, altKey } = event;
      const isTyping = target instanceof Element && target.closest('input, textarea, select, dialog');
      if (isTyping || ctrlKey || metaKey || altKey) return;
      const section = lastKey === 'g' ? SECTIONS.find((each) => each.key === key) : undefined;
      lastKey = key;
      if (section) go(`#/${section.name}`);
      else if (key === '?') showShortcuts();
      else if (key === '/') document.querySelector<HTMLElement>('input[type=search]')?.focus();
      else return;
      event.preventDefault();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}
