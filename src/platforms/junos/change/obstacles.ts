// What in the operator's interfaces, OSPF and commit settings is in the way.
import { error, warning } from '../../../network/diagnostics.ts';
import type { Target, TargetLink } from '../../platform.ts';
import { reportStatements } from '../../statements.ts';
import { commitFacts } from '../read/commit.ts';
import { hiddenAt, hintFor } from '../read/hidden.ts';
import { hiddenInFilters } from '../read/hidden-filters.ts';
import { entryPath, type Ospf, type OspfEntry, thresholdsPath } from '../read/ospf.ts';
import { fallbackPath } from '../read/ownership.ts';
import { deletionOf } from '../read/router.ts';
import { statementsReached } from '../read/statements/index.ts';
import { OSPF_ENTRY } from '../syntax/grammar.ts';
import { formatPath, type Path } from '../syntax/paths.ts';
import { plannedSecondary } from './areas.ts';
import type { Edits } from './edits.ts';
import { deploysHigh } from './topology.ts';

const CODE = 'topology-in-the-way';
const OR_LEAVE_OUT = 'and save the config again, or leave the link out of the inventory.';

function checkInOspf(edits: Edits, entry: OspfEntry | undefined, link: TargetLink, target: Target): void {
  const { router } = edits;
  const stop = (path: Path | undefined, state: string, commands: string) => {
    const node = path && (router.active.at(...path) ?? router.written.at(...path));
    edits.stop('link-not-in-ospf', node, `${link.interface} ${state}`, `${commands} ${OR_LEAVE_OUT}`);
  };
  if (entry) {
    const path = entryPath(entry);
    if (entry.node.has('disable')) stop(path, 'is disabled in OSPF', `Run ${deletionOf(router, [...path, 'disable'])}`);
    return;
  }
  const [[dormant] = []] = router.written.find([...OSPF_ENTRY.slice(0, -1), link.interface]);
  if (dormant) {
    const marked = dormant
      .map((_, i) => dormant.slice(0, i + 1))
      .filter((path) => router.written.at(...path)?.mark === 'inactive');
    const commands = marked.map((path) => `"activate ${formatPath(path)}"`).join(' and ');
    stop(dormant, 'has an OSPF entry that is not in force', commands ? `Run ${commands}` : 'Bring it into OSPF');
  } else if (!target.provision && !link.isNew) stop(undefined, 'is not in OSPF', 'Bring it into OSPF');
}

/** Thresholds override a planned metric, and a fixed metric in the high topology would not follow them. */
function checkThresholds(edits: Edits, ospf: Ospf, entry: OspfEntry, link: TargetLink, target: Target): void {
  const { interface: name, metric, automatic, locked } = link;
  const { topology } = target.high;
  const [low, high] = [ospf.costOf(name, entry), ospf.costOf(name, entry, topology)];
  const [ofLow, ofHigh] = [thresholdsPath(entry), thresholdsPath(entry, topology)];
  const isDeployed = entry.node.has('topology', topology, 'metric');
  // At an unknown speed the two topologies agree only if the same thresholds apply to both.
  const cannotAgree = deploysHigh(target) && low.guessed && !isDeployed && String(ofLow) !== String(ofHigh);
  const lowMoves = !automatic?.low && low.cost !== metric.low;
  const highMoves = deploysHigh(target) && !automatic?.high && high.cost !== metric.high;
  // The search may move any link that is not locked, so this is said before it starts, with the other obstacles.
  const mayMove = !locked && !isDeployed;
  const isInTheWay = (ofLow && (mayMove || lowMoves || cannotAgree)) || (ofHigh && highMoves);
  if (!isInTheWay) return;
  const places = [['topology', 'default'], [], ['topology', topology]].map((place) => [
    ...place,
    'bandwidth-based-metrics',
  ]);
  const present = places.filter((path) => entry.node.has(...path));
  const commands = present.map((path) => deletionOf(edits.router, [...entryPath(entry), ...path])).join(' and ');
  edits.stop(
    'metric-follows-bandwidth',
    entry.node.at(...present[0]),
    `the metric of ${name} follows its bandwidth, which would override the planned one`,
    `${cannotAgree || locked ? 'Run' : 'Mark the link "locked" in the inventory. Or run'} ${commands}, then save the config again.`,
  );
}

function checkCommit(edits: Edits, { router }: Target): void {
  const { twoEngines, synchronized, rfcCompliant } = commitFacts(edits.router);
  if (twoEngines && !synchronized) {
    const message = `${router}: it has a second routing engine that commits do not reach, so a switchover would undo the plan on this router alone`;
    const hidden = hiddenAt(edits.router.hidden, ['system', 'commit']);
    const advice =
      'Run "set system commit synchronize" and commit, then save the config again. If it has only one engine, take out what this line sets instead.';
    const hint = hidden ? `Line ${hidden.line} hides whether they do. ${hintFor(hidden)}` : advice;
    edits.add([error('commit-not-synchronized', message, { position: twoEngines, hint })]);
  }
  if (rfcCompliant) {
    const message = `${router}: NETCONF is set to "rfc-compliant", with which Ansible's junos_config is reported to fail`;
    const commands = deletionOf(edits.router, ['system', 'services', 'netconf', 'rfc-compliant']);
    const hint = `Run the playbook with --check first. If it fails there, run ${commands}.`;
    edits.add([warning('netconf-rfc-compliant', message, { position: rfcCompliant, hint })]);
  }
}

/** Most hidden blocks are refused when the file is read. These matter only to some plans. */
function checkHidden(edits: Edits, target: Target): void {
  const { active, hidden, file } = edits.router;
  if (hidden.length === 0) return;
  const steered = deploysHigh(target) ? [...target.scope.links, ...target.scope.edge] : [];
  for (const block of hiddenInFilters(hidden, active, steered)) {
    const message = `${target.router}: the router hid "${formatPath(block.path)}", which the classifier's place among your filters depends on`;
    edits.add([error('config-unreadable', message, { position: { file, line: block.line }, hint: hintFor(block) })]);
  }
  for (const path of [
    ['chassis', 'fpc'],
    ['chassis', 'redundancy'],
    ['forwarding-options', 'family'],
  ]) {
    const block = hiddenAt(hidden, path);
    if (!block) continue;
    const message = `${target.router}: the router hid "${formatPath(block.path)}", so the plan takes no account of it`;
    edits.add([warning('unknown-statement', message, { position: { file, line: block.line }, hint: hintFor(block) })]);
  }
}

/** OSPF's routes have preference 10, and those of IS-IS 15 and 18, unless they are set. */
function checkPreference(edits: Edits, ospf: Ospf): void {
  const isis = edits.router.active.at('protocols', 'isis');
  if (!isis?.has('interface') || isis.has('disable')) return;
  const own = Number(ospf.node?.value('preference') ?? 10);
  const [[, node] = []] = isis.find(['level', '*', 'preference', '*']).filter(([path]) => Number(path[3]) <= own);
  if (!node) return;
  const hint = 'The plan holds only for routes that OSPF wins. Check with "show route" that it does.';
  edits.warn('unknown-statement', node, '"level preference" on IS-IS ranks its routes above those of OSPF', hint);
}

/** Whatever can stand in the way at any stage, with one topology or two. */
export function checkLinks(edits: Edits, ospf: Ospf, target: Target): void {
  const { topology } = target.high;
  for (const link of target.links) {
    const entry = ospf.entryFor(link.interface, link.address);
    checkInOspf(edits, entry, link, target);
    if (!entry) continue;
    checkThresholds(edits, ospf, entry, link, target);
    const drained = ['topology', topology, 'disable'];
    for (const one of deploysHigh(target) ? [entry, ...plannedSecondary(ospf, link)] : []) {
      if (!one.node.has(...drained)) continue;
      const hint = `Run ${deletionOf(edits.router, [...entryPath(one), ...drained])} ${OR_LEAVE_OUT}`;
      edits.stop(
        'link-not-in-topology',
        one.node.at(...drained),
        `${link.interface} is disabled in topology ${topology}`,
        hint,
      );
    }
  }
  edits.add(reportStatements(target.router, statementsReached(edits.router, ospf, target)));
  checkPreference(edits, ospf);
  checkHidden(edits, target);
  checkCommit(edits, target);
}

export function checkTopology(edits: Edits, ospf: Ospf, { high, scope }: Target): void {
  const { topology, mtId } = high;
  const { router } = edits;
  const orRename = 'and save the config again, or choose another name under classes.high.topology.';
  for (const [name, node] of ospf.node?.each('topology') ?? []) {
    if (name === topology || scope.topologies.includes(name) || node.value('topology-id') !== String(mtId)) continue;
    edits.stop(CODE, node, `MT-ID ${mtId} belongs to the topology ${name}`, 'Choose another under classes.high.mt_id.');
  }
  const own = (keyword: string) => ['protocols', 'ospf', 'topology', topology, keyword];
  const disabled = router.active.at(...own('disable'));
  if (disabled)
    edits.stop(
      CODE,
      disabled,
      `the topology ${topology} is disabled`,
      `Run ${deletionOf(router, own('disable'))} ${orRename}`,
    );
  if (ospf.isOverloaded(topology) && !ospf.isOverloaded()) {
    edits.warn(
      'topology-overloaded',
      router.active.at(...own('overload')),
      `only the topology ${topology} is overloaded, so marked traffic avoids this router, which the plan does not model`,
      `If the router is back in service, run ${deletionOf(router, own('overload'))}.`,
    );
  }
  const route = router.active.at(...fallbackPath(topology));
  if (route && route.value('next-table') !== 'inet.0') {
    const hint = `mtrgen's fallback to inet.0 goes there. Run ${deletionOf(router, fallbackPath(topology))} ${orRename}`;
    edits.stop(CODE, route, `the topology ${topology} has a static default route of its own`, hint);
  }
}
