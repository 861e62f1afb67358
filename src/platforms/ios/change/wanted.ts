import { error, warning } from '../../../network/diagnostics.ts';
import type { Templates } from '../../templates.ts';
import { isOverloaded, isPassive, topologyOf } from '../read/ospf.ts';
import { FAMILY, isOurs, ROUTING } from '../read/policies.ts';
import { bundlesOf } from '../read/ports.ts';
import { interfaceFactsOf } from '../read/router.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { fitAreas, warnOfMultiArea } from './areas.ts';
import { merge, readSections } from './intended.ts';
import {
  checkClassifier,
  checkTopology,
  fitPathLimits,
  warnOfPolicyRouting,
  warnOfTopologyAware,
} from './obstacles.ts';
import { fitQueues } from './queue.ts';
import { dropUnused } from './references.ts';
import type { Site } from './render.ts';
import { type Copies, checkCopies, copiesFor, NO_COPIES } from './routes.ts';
import { type Step, stopAtConflict } from './step.ts';
import { reportUnknown } from './surroundings.ts';

function siteOf({ config, root, target }: Step, copies: Copies): Site {
  const loopbacks = children(root, 'interface')
    .filter(({ key }) => key.startsWith('interface Loopback'))
    .flatMap(({ words }) => interfaceFactsOf(config, words[1]) ?? []);
  const taken = new Set(loopbacks.filter(({ addresses, vrf }) => addresses.length > 0 || vrf).map(({ name }) => name));
  let free = 0;
  while (taken.has(`Loopback${free}`)) free++;
  const own = loopbacks.find(({ addresses }) => addresses[0]?.startsWith(`${target.loopback}/`));
  const attached = child(child(root, FAMILY), ROUTING);
  return {
    root,
    copies,
    members: new Map([...bundlesOf(root)].map(([name, ports]) => [name, ports.map(({ words }) => words[1])])),
    loopback: own?.name ?? `Loopback${free}`,
    overloaded: isOverloaded(child(root, `router ospf ${target.scope.process}`)),
    routingPolicy: attached && !isOurs(attached) ? attached.words.at(-1) : undefined,
  };
}

/** Provisioning leaves alone whatever already runs OSPF: a link that was shut since then stays shut. */
function fitProvision(step: Step, provision: Statement): void {
  const { config, root, target, diagnostics } = step;
  for (const name of children(provision, 'interface').map(({ words }) => words[1])) {
    const { ospf, ospfOff } = interfaceFactsOf(config, name) ?? {};
    const drained = ospfOff && child(child(root, `interface ${name}`), 'ip ospf shutdown');
    if (ospf || drained) provision.children.delete(`interface ${name}`);
  }
  for (const block of children(provision)) {
    const saved = child(root, block.key);
    const rivals = ['vrf forwarding', 'ip vrf forwarding', 'channel-group', 'ip address', 'ip unnumbered'];
    const rival = children(saved).find(
      ({ key, words }) => words[0] === 'switchport' || (rivals.includes(key) && !child(block, key)),
    );
    if (rival) stopAtConflict(step, rival, `to set up ${block.key}`);
    const network = child(saved, 'ip ospf network');
    const isOnLan = target.links.some((link) => link.broadcast && link.interface === block.words[1]);
    if (isOnLan && network?.words[3]?.startsWith('p')) stopAtConflict(step, network, 'a broadcast network');
    const process = child(root, `router ospf ${target.scope.process}`);
    if (target.scope.links.includes(block.words[1]) && isPassive(process, block.words[1])) {
      const message = `${target.router} ${block.words[1]} would be passive in OSPF, and form no adjacency`;
      const hint = `Add "no passive-interface ${block.words[1]}" to the process, and save the config again.`;
      diagnostics.push(
        error('ios-not-in-ospf', message, { position: { file: config.file, line: process?.line }, hint }),
      );
    }
    for (const key of ['encapsulation', 'router-id', 'ip ospf network']) {
      if (child(saved, key)) block.children.delete(key);
    }
    if (!child(block, 'encapsulation')) continue;
    const message = `${target.router} ${block.words[1]} gets the VLAN that its number suggests`;
    const hint = 'If the VLAN is another, create the subinterface on the router and plan from its saved config.';
    diagnostics.push(warning('ios-vlan-assumed', message, { hint }));
  }
}

/** Drops what is in force without being written, and, before the topology stage, all but the metrics. */
function fitMetrics({ config, root, target, diagnostics }: Step, metrics: Statement): void {
  for (const { interface: name, isNew } of target.links) {
    const block = child(metrics, `interface ${name}`);
    const { ospf, ospfOff, position = { file: config.file } } = interfaceFactsOf(config, name) ?? {};
    if (ospf?.process === target.scope.process) {
      block?.children.delete('ip ospf # area');
      const inForce = !ospf.costGuessed && Number(child(block, 'ip ospf cost')?.words[3]) === ospf.cost;
      if (inForce) block?.children.delete('ip ospf cost');
    } else if (target.deploy && (ospf || !(target.provision || isNew))) {
      const message = `${target.router} ${name} is not in OSPF process ${target.scope.process}`;
      const hint = 'Bring the link up in OSPF first, take it out of the inventory, or mark the router `new`.';
      diagnostics.push(error('ios-not-in-ospf', ospfOff ? `${message}: ${ospfOff}` : message, { position, hint }));
    }
    if (target.deploy) continue;
    for (const each of block?.children.values() ?? []) {
      const isMetric = each.opens ? ospf?.topologyCosts.has(each.words[3]) : ospf && each.name === 'ip ospf cost';
      if (!isMetric) block?.children.delete(each.key);
    }
    if (!ospf) metrics.children.delete(`interface ${name}`);
  }
  const key = `router ospf ${target.scope.process}`;
  const deployed = topologyOf(child(root, key), target.high.topology);
  const stays = Number(deployed?.words[3]) === target.high.mtId;
  if (stays ? child(deployed, 'max-metric') : !target.deploy) metrics.children.delete(key);
  else if (topologyOf(child(metrics, key), target.high.topology)) {
    const message = `${target.router} is drained with "max-metric router-lsa", so topology ${target.high.topology} gets that line too`;
    diagnostics.push(
      warning('ios-overload', message, { hint: 'Remove both lines when the router returns to service.' }),
    );
  }
}

/** The templates' statements, less what this step may not change and what the operator's own config already does. */
export function wantedFor(step: Step, templates: Templates): Statement {
  const { config, root, target } = step;
  const copies = target.deploy ? copiesFor(step) : NO_COPIES;
  const sections = readSections(target, templates, siteOf(step, copies));
  const deployed = config.facts.topologies.some(({ name }) => name === target.high.topology);
  if (!target.deploy) {
    for (const section of ['topology', 'provision', 'routes', 'queue', 'trust'] as const) sections.delete(section);
    if (!deployed) sections.delete('classifier');
  }
  const [provision, areas, metrics] = [sections.get('provision'), sections.get('areas'), sections.get('metrics')];
  if (provision) fitProvision(step, provision);
  if (areas) fitAreas(step, areas);
  if (metrics) fitMetrics(step, metrics);

  const wanted = merge(sections.values());
  checkClassifier(step);
  if (target.deploy) {
    reportUnknown(step);
    warnOfPolicyRouting(step);
    fitPathLimits(step, wanted);
  }
  if (target.deploy && target.topologies !== 1) {
    checkTopology(step);
    warnOfTopologyAware(step);
    warnOfMultiArea(step);
    checkCopies(step, copies);
    fitQueues(step, wanted);
  }
  dropUnused(wanted, root, !target.deploy);
  return wanted;
}
