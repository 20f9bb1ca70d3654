import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Button } from '../../ui/button.js';
import { Icon } from '../../ui/icon.js';
import { toast } from '../../ui/toasts.js';

/** Takes a file from the chooser, or one dropped anywhere on the page: a near miss would make the browser open it. */
export function DropZone({ onFile }: { onFile: (file: File) => void }): VNode {
  const chooser = useRef<HTMLInputElement>(null);
  const [isOver, setOver] = useState(false);
  const take = (files: FileList | null | undefined): void => {
    const [file, second] = files ?? [];
    if (second) toast('Drop one file at a time', 'bad');
    else if (file) onFile(file);
  };
  useLayoutEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop') take(event.dataTransfer.files);
    };
    const leaving = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: leaving.signal });
    return () => leaving.abort();
  });
  return (
    <div class={`drop-zone ${isOver ? 'over' : ''}`}>
      <Icon name="upload" />
      <span>Drop a CSV or XLSX file here. You see its changes before they are made.</span>
      <Button onClick={() => chooser.current?.click()}>Import a file</Button>
      <input
        ref={chooser}
        type="file"
        hidden
        accept=".csv,.tsv,.txt,.xlsx"
        onChange={({ currentTarget }) => {
          take(currentTarget.files);
          // So that the same file, once fixed, can be chosen again.
          currentTarget.value = '';
        }}
      />
    </div>
  );
}
