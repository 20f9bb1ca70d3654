type Area = 'localStorage' | 'sessionStorage';

export function storageKey(name: string): string {
  return `deckhand.${name}`;
}

// A browser that is set to keep no site data throws at the first touch. The console then merely forgets.

export function recall(area: Area, name: string): string | undefined {
  try {
    return window[area].getItem(storageKey(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(area: Area, name: string, value: string | undefined): void {
  try {
    if (value === undefined) window[area].removeItem(storageKey(name));
    else window[area].setItem(storageKey(name), value);
  } catch {
    return;
  }
}
