import type { MapData } from '../map-data.ts';
import { find } from './dom.ts';
import { setUpMap } from './map.ts';
import { setUpTables } from './tables.ts';

setUpMap(JSON.parse(find('#data').textContent ?? '') as MapData);
setUpTables();

const routers = [...document.querySelectorAll<HTMLDetailsElement>('details.router')];
document.querySelector<HTMLInputElement>('#open-all')?.addEventListener('change', ({ target }) => {
  for (const router of routers) router.open = (target as HTMLInputElement).checked;
});

// Paper cannot be clicked, so a printout has every router's diff and rollback.
let closed: HTMLDetailsElement[] = [];
addEventListener('beforeprint', () => {
  closed = [...document.querySelectorAll<HTMLDetailsElement>('details.router, details.more')].filter(
    ({ open }) => !open,
  );
  for (const router of closed) router.open = true;
});
addEventListener('afterprint', () => {
  for (const router of closed) router.open = false;
});
