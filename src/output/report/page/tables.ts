const collator = new Intl.Collator('en', { numeric: true });

function sortBy(header: HTMLTableCellElement, body: HTMLTableSectionElement): void {
  const numeric = header.classList.contains('number');
  const before = header.getAttribute('aria-sort');
  // The largest figures are the ones that a reviewer looks for.
  const descending = before ? before === 'ascending' : numeric;
  for (const other of header.parentElement?.children ?? []) other.removeAttribute('aria-sort');
  header.setAttribute('aria-sort', descending ? 'descending' : 'ascending');
  const rows = [...body.rows].sort((first, second) => {
    const [a, b] = [first.cells[header.cellIndex], second.cells[header.cellIndex]];
    const order = numeric
      ? Number(a.dataset.value) - Number(b.dataset.value)
      : collator.compare(a.textContent ?? '', b.textContent ?? '');
    return descending ? -order : order;
  });
  body.append(...rows);
}

/** Sorting for every table, and each section's "show all" box and filter. */
export function setUpTables(): void {
  for (const table of document.querySelectorAll<HTMLTableElement>('table.sortable')) {
    const [body] = table.tBodies;
    const holder = table.closest('.listing');
    const all = holder?.querySelector<HTMLInputElement>('input[type=checkbox]');
    const filter = holder?.querySelector<HTMLInputElement>('input[type=search]');
    // A table that shows its first few rows goes on doing so in any order.
    const first = holder?.hasAttribute('data-top') ? body.querySelectorAll('tr:not(.extra)').length : undefined;
    const show = (): void => {
      const words = filter?.value.trim().toLowerCase() ?? '';
      for (const [index, row] of [...body.rows].entries()) {
        const extra = first === undefined ? row.classList.contains('extra') : index >= first;
        const names = [...row.cells]
          .filter((cell) => !cell.classList.contains('number'))
          .map((cell) => cell.textContent);
        row.hidden = words ? !names.join(' ').toLowerCase().includes(words) : extra && !all?.checked;
      }
    };
    for (const header of table.querySelectorAll('th')) {
      header.querySelector('button')?.addEventListener('click', () => {
        sortBy(header, body);
        show();
      });
    }
    for (const input of [all, filter]) input?.addEventListener('input', show);
    show();
  }
}
