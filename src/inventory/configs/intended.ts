import { platformOf } from '../../platforms/registry.ts';
import type { Draft, DraftLink } from '../draft.ts';
import { Interfaces } from '../interfaces.ts';
import type { BoundRouter } from './routers.ts';

/**
 * A plan's own configs/ hold no addresses to match links by. Read back with the inventory that made them, their links are
 * on the interfaces that were assigned then, which stay marked as assigned.
 */
export function withAssignedNames(stated: Draft, routers: BoundRouter[]): Pick<Draft, 'links' | 'lans'> {
  const links = stated.links.map((link): DraftLink => ({ ...link, ends: [{ ...link.ends[0] }, { ...link.ends[1] }] }));
  const lans = stated.lans.map((lan) => ({ ...lan, ports: lan.ports.map((port) => ({ ...port })) }));
  const all = [
    ...links.flatMap(({ ends }) => ends.map((end, side) => ({ end, far: { router: ends[1 - side].router } }))),
    ...lans.flatMap(({ ports }, index) => ports.map((end) => ({ end, far: { router: routers.length + index } }))),
  ];
  for (const [index, { router, config }] of routers.entries()) {
    if (!config?.facts.classifier || config.facts.interfaces.some(({ addresses }) => addresses.length > 0)) continue;
    const interfaces = new Interfaces(router, platformOf(config.platform), false, []);
    const own = all.filter(({ end }) => end.router === index);
    for (const name of [...router.edge, ...own.flatMap(({ end }) => end.interface ?? [])])
      interfaces.claim(name, router.position);
    const unnamed = own.filter(({ end }) => end.interface === null);
    const names = unnamed.map(({ end, far }) => interfaces.assign(end, far, routers.length));
    if (!names.every((name) => config.facts.interfaces.some((port) => port.name === name && port.ospf))) continue;
    for (const [i, { end }] of unnamed.entries()) Object.assign(end, { interface: names[i], assigned: true });
  }
  return { links, lans };
}
