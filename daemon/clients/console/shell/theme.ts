import { Cell } from '../data/cell.js';
import { recall, remember } from '../data/storage.js';

const THEMES = ['system', 'light', 'dark'] as const;

export const theme = new Cell(THEMES.find((each) => each === recall('localStorage', 'theme')) ?? 'system');

export function applyTheme(): void {
  document.documentElement.dataset.theme = theme.value;
}

export function nextTheme(): void {
  theme.set(THEMES[THEMES.indexOf(theme.value) + 1] ?? 'system');
  remember('localStorage', 'theme', theme.value);
  applyTheme();
}
