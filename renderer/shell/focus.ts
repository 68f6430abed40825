/** The scrolling area itself takes the focus, so that the arrows and Page Down move it. */
export function focusContent(): void {
  document.querySelector<HTMLElement>('main > .page')?.focus({ preventScroll: true });
}

export function focusSearch(): void {
  const box = document.querySelector<HTMLInputElement>('input[type=search]');
  box?.focus();
  box?.select();
}

/** Goes from the search box to the first thing that it found. */
export function focusFirstResult(): void {
  const first = document.querySelector<HTMLElement>('main :is(.section, .cards) a, main [role=grid]');
  if (first) first.focus();
  else focusContent();
}
