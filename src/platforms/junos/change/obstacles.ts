// What in the operator's OSPF config is in the way.
import type { Target } from '../../platform.ts';
import type { Ospf } from '../read/ospf.ts';
import { fallbackPath } from '../read/ownership.ts';
import { OSPF_ENTRY } from '../syntax/grammar.ts';
import type { Edits } from './edits.ts';

const CODE = 'topology-in-the-way';

export function checkLinks(edits: Edits, ospf: Ospf, target: Target): void {
  const { written } = edits.router;
  for (const { interface: name, isNew } of target.links) {
    const entry = ospf.entryFor(name);
    const [[, dormant] = []] = written.find([...OSPF_ENTRY.slice(0, -1), name]);
    if (entry?.node.has('disable') || (!entry && (!(target.provision || isNew) || dormant))) {
      const state = entry
        ? 'is disabled in OSPF'
        : dormant
          ? 'has an OSPF entry that is not in force'
          : 'is not in OSPF';
      edits.stop(
        'link-not-in-ospf',
        entry?.node ?? dormant,
        `${name} ${state}`,
        'Bring the link into OSPF and save the config again, or leave it out of the inventory.',
      );
    }
    const drained = entry?.node.at('topology', target.high.topology, 'disable');
    if (drained && target.deploy) {
      const hint = 'Delete that "disable" and save the config again, or leave the link out of the inventory.';
      edits.stop('link-not-in-topology', drained, `${name} is disabled in topology ${target.high.topology}`, hint);
    }
  }
}

export function checkTopology(edits: Edits, ospf: Ospf, { high, scope }: Target): void {
  const { topology, mtId } = high;
  for (const [name, node] of ospf.node?.each('topology') ?? []) {
    if (name === topology || scope.topologies.includes(name) || node.value('topology-id') !== String(mtId)) continue;
    edits.stop(CODE, node, `MT-ID ${mtId} belongs to the topology ${name}`, 'Choose another under classes.high.mt_id.');
  }
  const own = ospf.node?.at('topology', topology);
  if (own?.has('disable')) {
    edits.stop(
      CODE,
      own.at('disable'),
      `the topology ${topology} is disabled`,
      'Delete that "disable", or choose another name under classes.high.topology.',
    );
  }
  if (ospf.isOverloaded(topology) && !ospf.isOverloaded()) {
    const hint = `If the router is back in service, run "delete protocols ospf topology ${topology} overload".`;
    edits.warn(
      'topology-overloaded',
      own?.at('overload'),
      `only the topology ${topology} is overloaded, so marked traffic avoids this router, which the plan does not model`,
      hint,
    );
  }
  const route = edits.router.active.at(...fallbackPath(topology));
  if (route && route.value('next-table') !== 'inet.0') {
    const hint = `mtrgen's fallback to inet.0 goes there. Delete that route, or choose another name under classes.high.topology.`;
    edits.stop(CODE, route, `the topology ${topology} has a static default route of its own`, hint);
  }
}
