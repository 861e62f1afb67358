import { warning } from '../../../network/diagnostics.ts';
import { formatDscp } from '../../../network/dscp.ts';
import { listOf, plural } from '../../../network/wording.ts';
import { areaLinesOf, areaSettingOf, isAreaOption } from '../read/areas.ts';
import { isOurBgp } from '../read/bgp-topology.ts';
import { codePointsOf } from '../read/classes.ts';
import { isOverloaded, pathLimitOf, topologiesOf, topologyOf } from '../read/ospf.ts';
import { FAMILY, isOurs, routingPolicy } from '../read/policies.ts';
import { textOf } from '../syntax/grammar.ts';
import { argument, child, children, type Statement } from '../syntax/parse.ts';
import { isRepeated } from './areas.ts';
import { positionOf, type Step, stop } from './step.ts';

/** A router has one class-routing policy. Its classes never overlap, so mtrgen's can join the operator's safely. */
export function checkClassifier(step: Step): void {
  const { root, target } = step;
  const policy = routingPolicy(root);
  if (!policy || isOurs(policy)) return;
  for (const theirs of children(policy, 'class').filter((each) => !isOurs(each))) {
    const topology = argument(theirs, 'select-topology') ?? '';
    const shared = codePointsOf(root, theirs).filter((point) => target.high.dscp.includes(point));
    const where = `On ${target.router}, class ${theirs.words[1]} of policy ${policy.words.at(-1)}`;
    if (target.scope.topologies.includes(topology)) {
      const hint =
        'mtrgen must control that steering to change metrics without loops. Give classes.high another topology, MT-ID ' +
        'and DSCPs, or make both topologies’ costs equal, remove the class from every router and plan again.';
      stop(step, 'ios-class-routing', theirs, `${where} already steers traffic into topology ${topology}`, hint);
    } else if (shared.length > 0 && target.topologies !== 1 && (target.deploy || target.classify)) {
      const message = `${where} already steers DSCP ${listOf(shared.map(formatDscp))} into another topology`;
      stop(step, 'ios-class-routing', theirs, message, 'Take the DSCP out of that class, or out of classes.high.dscp.');
    }
  }
}

/** What would keep the high topology from working, and was put there on purpose. */
export function checkTopology(step: Step): void {
  const { root, target } = step;
  const { router, high, scope } = target;
  const blocked = (at: Statement | undefined, message: string, hint: string) =>
    at && stop(step, 'ios-topology-blocked', at, message, hint);
  for (const key of ['ip routing', 'ip cef']) {
    const setting = root.children.get(key);
    const message = `Multi-topology routing needs "${key}", which is off on ${router}`;
    if (setting?.negated) blocked(setting, message, `Configure "${key}", save the config and plan again.`);
  }
  const shut = child(child(child(root, FAMILY), `topology ${high.topology}`), 'shutdown');
  blocked(shut, `Topology ${high.topology} is shut down on ${router}`, 'Enable it, or choose another topology name.');
  for (const name of scope.links) {
    const own = child(child(root, `interface ${name}`), `topology ipv4 unicast ${high.topology}`);
    const hint = 'Remove the line. To keep high-priority traffic off the link, give it a high cost and lock it.';
    blocked(child(own, 'ip ospf topology disable'), `${router} ${name} is kept out of topology ${high.topology}`, hint);
  }
  const process = child(root, `router ospf ${scope.process}`);
  if (!isOverloaded(process)) {
    const message = `${router} is drained in topology ${high.topology} but not in the default topology`;
    const hint = 'Remove the line if the router is back in service, or drain it in both.';
    blocked(child(topologyOf(process, high.topology), 'max-metric'), message, hint);
  }
  const rival = topologiesOf(process).find(
    ({ words }) => Number(words[3]) === high.mtId && words[1] !== high.topology && !scope.topologies.includes(words[1]),
  );
  blocked(rival, `MT-ID ${high.mtId} is in use on ${router}`, 'Choose another classes.high.mt_id.');
}

function mentions(block: Statement, topology: string): Statement[] {
  return children(block).flatMap((each) => {
    const at = each.name === 'ip route' ? 2 : 0;
    return each.words[at] === 'topology' && each.words[at + 1] === topology ? [each] : mentions(each, topology);
  });
}

/** Removing a topology silently removes whatever was configured in it: redistribution, static routes, BGP. */
export function checkRemovable(step: Step, name: string, successor: Statement | undefined, copies: Statement[]): void {
  const { root, target } = step;
  const process = child(root, `router ospf ${target.scope.process}`);
  const ours = topologyOf(process, name);
  const added = children(ours).filter(({ key }) => !/^max(imum-paths|-metric)$/.test(key) && !child(successor, key));
  const others = mentions(root, name).filter((each) => each !== ours && each.parent?.opens !== 'family');
  // An area's type is the process's, and an option that the default topology has too is not lost.
  const inBase = new Set(areaLinesOf(process).map(textOf));
  const isKept = (line: Statement) => !!areaSettingOf(line) && (!isAreaOption(line) || inBase.has(textOf(line)));
  const mine = new Set(copies);
  for (const line of [...added, ...others].filter(
    (each) => !mine.has(each) && !isKept(each) && !isRepeated(target, each),
  )) {
    const message = `Removing topology ${name} from ${target.router} would take this line with it`;
    if (line.opens === 'bgp-topology' && isOurBgp(line)) {
      const hint =
        'BGP must leave the topology by hand, while no router classifies. First plan with the topology as it is and no ' +
        'classes.high.routes, push that, and enter its changes/by-hand. Then save the configs and plan this again.';
      stop(step, 'ios-topology-in-use', line, message, hint);
      continue;
    }
    const hint = `Remove the line, save the config and plan again${successor ? '; add it to the new topology afterwards' : ''}.`;
    stop(step, 'ios-topology-in-use', line, message, hint);
  }
}

/** The operator's limit stays, as long as it cannot make the router use fewer next hops than the model does. */
export function fitPathLimits(step: Step, wanted: Statement): void {
  const { root, target } = step;
  const [theirs, ours] = [root, wanted].map((tree) => pathLimitOf(child(tree, `router ospf ${target.scope.process}`)));
  if (!theirs || !ours) return;
  ours.parent?.children.delete(ours.key);
  const limit = Number(theirs.words[1]);
  const needed = Math.min(Number(ours.words[1]), target.links.length);
  if (limit >= needed) return;
  const message = `${target.router} uses at most ${plural(limit, 'equal-cost path')}, but the plan may spread traffic over ${needed} of its links`;
  const hint =
    `To plan within that limit, give the router "max_paths: ${limit}" in the inventory. ` +
    `Otherwise set "maximum-paths ${needed}" on it, save the config and plan again.`;
  stop(step, 'ios-maximum-paths', theirs, message, hint);
}

export function warnOfPolicyRouting({ config, root, target, diagnostics }: Step): void {
  for (const name of [...target.scope.links, ...target.scope.edge]) {
    const policy = child(child(root, `interface ${name}`), 'ip policy');
    if (!policy) continue;
    const message = `${target.router} ${name} has policy routing, so traffic that it matches ignores the planned metrics`;
    diagnostics.push(warning('ios-policy-routing', message, { position: { file: config.file, line: policy.line } }));
  }
}

/** The prerequisites in Cisco's "OSPF Support for MTR" list these. */
const TOPOLOGY_AWARE = [
  /^(area) \S+ (default-cost|filter-list|nssa|range|stub)\b/,
  /^(neighbor) .* (cost) /,
  /^(default-information|default-metric|redistribute|summary-address|discard-route|distance|distribute-list)\b/,
  /^(max-metric|maximum-paths|traffic-share|timers throttle spf)\b/,
];

/** Commands that apply to one topology belong under the address family before a process gets its second. */
export function warnOfTopologyAware(step: Step): void {
  const { root, target, diagnostics } = step;
  const process = child(root, `router ospf ${target.scope.process}`);
  if (topologiesOf(process).length > 0) return;
  const found = children(process).flatMap((statement) => {
    const match = TOPOLOGY_AWARE.map((pattern) => pattern.exec(statement.words.join(' '))).find(Boolean);
    return match ? { statement, keywords: `"${match.slice(1).join(' ')}"` } : [];
  });
  if (found.length === 0) return;
  const keywords = [...new Set(found.map((each) => each.keywords))];
  const message = `${target.router} has ${listOf(keywords, keywords.length)} in OSPF, which must be under the address family before a topology is added`;
  const hint = `Enter those lines under "router ospf ${target.scope.process}", "address-family ipv4", "topology base" before you push.`;
  diagnostics.push(warning('ios-topology-aware', message, { position: positionOf(step, found[0].statement), hint }));
}
