import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import type stringWidth from 'string-width';
import { escapeControls } from '../common/escape.js';

const COLORS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

export type Color = keyof typeof COLORS;

/** Text with a color. Plain values and these alike are escaped, so that a name cannot drive the terminal. */
export interface Painted {
  readonly color: Color;
  readonly text: string;
}

export type Cell = string | number | Painted;

export function paint(color: Color, text: string): Painted {
  return { color, text };
}

/** It takes longer to load than most commands take to run, so it is loaded on first use where Node can do that. */
let widthLibrary = process.features.require_module ? undefined : await import('string-width');

/** The columns that text takes on a terminal. */
export function displayWidth(text: string): number {
  const plain = stripVTControlCharacters(text);
  if (/^[ -~]*$/.test(plain)) return plain.length;
  widthLibrary ??= createRequire(import.meta.url)('string-width') as { default: typeof stringWidth };
  return widthLibrary.default(plain);
}

/** A command's standard output: JSON under `--json`, otherwise text that is colored only on a terminal. */
export class Output {
  readonly #hasColor = process.stdout.isTTY && process.stdout.hasColors();

  constructor(readonly isJson: boolean) {}

  /** Prints `value` as one line of JSON under `--json`, and otherwise lets `describe` print for people. */
  result(value: unknown, describe: () => void): void {
    if (this.isJson) process.stdout.write(`${JSON.stringify(value)}\n`);
    else describe();
  }

  line(...cells: Cell[]): void {
    process.stdout.write(`${cells.map((cell) => this.#render(cell)).join(' ')}\n`);
  }

  /** Aligned columns. An empty header prints none. */
  table(header: readonly string[], rows: readonly (readonly Cell[])[]): void {
    const all = header.length === 0 ? rows : [header.map((title) => paint('dim', title)), ...rows];
    const rendered = all.map((row) => row.map((cell) => this.#render(cell)));
    const widths: number[] = [];
    for (const row of rendered)
      row.forEach((text, column) => (widths[column] = Math.max(widths[column] ?? 0, displayWidth(text))));
    for (const row of rendered) {
      const padded = row.map((text, column) => text + ' '.repeat((widths[column] ?? 0) - displayWidth(text)));
      process.stdout.write(`${padded.join('  ').trimEnd()}\n`);
    }
  }

  /** A remark on standard error, which leaves the result clean. */
  note(text: string): void {
    process.stderr.write(`${escapeControls(text)}\n`);
  }

  #render(cell: Cell): string {
    if (typeof cell !== 'object') return escapeControls(String(cell));
    const text = escapeControls(cell.text);
    return this.#hasColor ? `\x1b[${COLORS[cell.color]}m${text}\x1b[0m` : text;
  }
}
