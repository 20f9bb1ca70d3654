type Area = 'localStorage' | 'sessionStorage';

// A browser that is set to keep no site data throws at the first touch. The console then merely forgets.

export function recall(area: Area, name: string): string | undefined {
  try {
    return window[area].getItem(`deckhand.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(area: Area, name: string, value: string | undefined): void {
  try {
    if (value === undefined) window[area].removeItem(`deckhand.${name}`);
    else window[area].setItem(`deckhand.${name}`, value);
  } catch {
    return;
  }
}
