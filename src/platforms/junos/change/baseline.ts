import { dottedArea } from '../../../network/area.ts';
import { linksToSetUp, type Target, type TargetLink } from '../../platform.ts';
import { COS } from '../read/class-of-service.ts';
import { entryPath } from '../read/ospf.ts';
import { asText, inetPath, type Path, pattern } from '../syntax/paths.ts';
import { Node } from '../syntax/tree.ts';
import { areaOf, secondaryOf, stubSettings } from './areas.ts';
import { taggingFor } from './provision.ts';
import { classesToDefine } from './queue.ts';

function linkStatements(link: TargetLink, target: Target): Path[] {
  const { interface: name, address, metric, broadcast } = link;
  const entry = entryPath({ area: areaOf(link, target), name });
  return [
    [...inetPath(name), ...(address === null ? ['unnumbered-address', 'lo0.0'] : ['address', address])],
    ...(broadcast ? [] : [[...entry, 'interface-type', 'p2p']]),
    [...entry, 'metric', String(metric.low)],
    ...secondaryOf(link).flatMap(({ area, metric: cost }) =>
      [['secondary'], ['metric', String(cost)]].map((words) => [...entryPath({ area, name }), ...words]),
    ),
  ];
}

/** A router as the inventory describes it. */
export function baselineText(target: Target): string {
  const { router, area, loopback, provision, scope } = target;
  const blank = new Node(0);
  // A new VLAN's unit cannot be left behind by a rollback, since Junos refuses it on an untagged port.
  const created = linksToSetUp(target)
    .map((link) => link.interface)
    .filter((name) => taggingFor(blank, name).vlan !== null);
  const links = target.links.filter((link) => !created.includes(link.interface));
  // Other units are taken to exist, so that no rollback deletes one along with whatever else it holds.
  const units = [...new Set(['lo0.0', ...scope.links, ...scope.edge])]
    .filter((name) => !created.includes(name))
    .map(inetPath);
  const routing = [
    ...(loopback === null
      ? []
      : [
          [...inetPath('lo0.0'), 'address', `${loopback}/32`],
          [...entryPath({ area: dottedArea(area), name: 'lo0.0' }), 'passive'],
        ]),
    ...links.flatMap((link) => linkStatements(link, target)),
    ...(target.stubAreas ?? []).flatMap((stub) =>
      stubSettings(stub).map((words) => pattern(`protocols ospf area ${dottedArea(stub.area)} ${words}`)),
    ),
  ];
  // The playbooks then refuse a router that lacks a named class.
  const classes = classesToDefine(blank, target).map(({ name, queue }) => [
    COS,
    'forwarding-classes',
    'class',
    name,
    'queue-num',
    String(queue),
  ]);
  const hostname = ['system', 'host-name', router.replace(/["\\]/g, '\\$&')];
  return asText([hostname, ...units, ...(provision ? [] : [...routing, ...classes])]);
}
