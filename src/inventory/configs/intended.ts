import { platformOf } from '../../platforms/registry.ts';
import type { DraftLink } from '../draft.ts';
import { Interfaces } from '../interfaces.ts';
import type { BoundRouter } from './routers.ts';

/**
 * A plan's own configs/ hold no addresses to match links by. Read back with the inventory that made them, their links are
 * on the interfaces that were assigned then, which stay marked as assigned.
 */
export function withAssignedNames(links: DraftLink[], routers: BoundRouter[]): DraftLink[] {
  const named = links.map((link): DraftLink => ({ ...link, ends: [{ ...link.ends[0] }, { ...link.ends[1] }] }));
  for (const [index, { router, config }] of routers.entries()) {
    if (!config?.facts.classifier || config.facts.interfaces.some(({ addresses }) => addresses.length > 0)) continue;
    const interfaces = new Interfaces(router, platformOf(config.platform), false, []);
    const own = named.flatMap(({ ends }) =>
      ends.flatMap((end, side) => (end.router === index ? { end, far: ends[1 - side] } : [])),
    );
    for (const name of [...router.edge, ...own.flatMap(({ end }) => end.interface ?? [])])
      interfaces.claim(name, router.position);
    const unnamed = own.filter(({ end }) => end.interface === null);
    const names = unnamed.map(({ end, far }) => interfaces.assign(end, far, routers.length));
    if (!names.every((name) => config.facts.interfaces.some((port) => port.name === name && port.ospf))) continue;
    for (const [i, { end }] of unnamed.entries()) Object.assign(end, { interface: names[i], assigned: true });
  }
  return named;
}
