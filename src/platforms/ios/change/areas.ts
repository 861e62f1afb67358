// An area's type belongs to its adjacencies, which all topologies share (RFC 4915 §3.2). What a border router announces
// is set for each topology, and the plan takes it to be the same in both.
import { warning } from '../../../network/diagnostics.ts';
import { listOf } from '../../../network/wording.ts';
import { linksToSetUp, type Target, type TargetLink } from '../../platform.ts';
import { areaIdOf, areaLinesOf, areaSettingOf, areaTypeOf, DEFAULT_COST, isAreaOption } from '../read/areas.ts';
import { subjectOf } from '../read/externals.ts';
import { interfaceNamed } from '../read/ports.ts';
import { interfaceFactsOf } from '../read/router.ts';
import { textOf } from '../syntax/grammar.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { type Step, stopAtConflict } from './step.ts';

type StubArea = NonNullable<Target['stubAreas']>[number];

function areasOf(target: Target, links: TargetLink[]): Set<number> {
  return new Set(
    links.flatMap(({ area = target.area, secondary = [] }) => [area, ...secondary.map((each) => each.area)]),
  );
}

/** Whether the router joins areas of the plan. */
export function isBorder(target: Target): boolean {
  return !!target.scope.severalAreas && areasOf(target, target.links).size > 1;
}

export function stubAreaLines({ area, type, summaries, defaultCost }: StubArea): string[] {
  const stated = defaultCost !== null && defaultCost !== DEFAULT_COST;
  if (type === 'nssa' && summaries && defaultCost !== null) {
    return [`area ${area} nssa default-information-originate${stated ? ` metric ${defaultCost}` : ''}`];
  }
  return [
    `area ${area} ${type}${summaries ? '' : ' no-summary'}`,
    ...(stated ? [`area ${area} default-cost ${defaultCost}`] : []),
  ];
}

/**
 * The lines that set up the stub areas of new links, and those that the high topology repeats. An area outside the plan
 * gets none: its prefixes are not in the topology, so a range there would discard marked traffic to them.
 */
export function areaContext(
  target: Target,
  root: Statement | undefined,
): { newAreas: string[]; borderLines: string[] } {
  const saved = areaLinesOf(child(root, `router ospf ${target.scope.process}`));
  const [planned, joined] = [target.links, linksToSetUp(target)].map((links) => areasOf(target, links));
  const unset = (target.stubAreas ?? []).filter(({ area }) => areaTypeOf(saved, area) === 'normal');
  const newAreas = unset.filter(({ area }) => joined.has(area)).flatMap(stubAreaLines);
  if (!isBorder(target) || target.topologies === 1) return { newAreas, borderLines: [] };
  const stated = (root ? newAreas : unset.flatMap(stubAreaLines)).filter((line) => line.split(' ').length > 3);
  const own = saved.filter((line) => isAreaOption(line) && planned.has(areaIdOf(line)));
  return { newAreas, borderLines: [...own.map(textOf), ...stated] };
}

/** Whether a line in the high topology is kept equal to the default topology's. */
export function isRepeated(target: Target, line: Statement): boolean {
  return !!target.scope.severalAreas && isAreaOption(line) && (isBorder(target) || !subjectOf(line));
}

/** A new link must not change the type of an area that the router has already: its adjacencies there would drop. */
function checkAreaTypes(step: Step): void {
  const { config, root, target } = step;
  const process = child(root, `router ospf ${target.scope.process}`);
  const saved = areaLinesOf(process);
  const joined = areasOf(target, linksToSetUp(target));
  for (const { area, type } of (target.stubAreas ?? []).filter((stub) => joined.has(stub.area))) {
    const present = areaTypeOf(saved, area);
    const inUse = config.facts.interfaces.find(
      ({ ospf, kind }) => kind !== 'loopback' && ospf?.process === target.scope.process && ospf.area === area,
    );
    const rival =
      present === 'normal'
        ? inUse && interfaceNamed(root, inUse.name)
        : saved.find((line) => areaIdOf(line) === area && areaSettingOf(line) === present);
    if (rival && present !== type) stopAtConflict(step, rival, `"area ${area} ${type}"`);
  }
}

/** Drops the costs of further adjacencies that stay right unwritten, and, before the topology stage, all but such costs. */
export function fitAreas(step: Step, areas: Statement): void {
  const { config, target } = step;
  if (target.deploy) checkAreaTypes(step);
  else areas.children.delete(`router ospf ${target.scope.process}`);
  for (const link of target.links) {
    const block = child(areas, `interface ${link.interface}`);
    if (!block) continue;
    const ospf = interfaceFactsOf(config, link.interface)?.ospf;
    if (!ospf && target.deploy && linksToSetUp(target).includes(link)) continue;
    block.children.delete('ip ospf # area');
    for (const { area, metric } of link.secondary ?? []) {
      const saved = ospf?.secondaryAreas?.find((each) => each.area === area);
      const follows = link.metric.low === metric && link.metric.high === metric;
      const isRight = saved?.cost === undefined ? follows : saved.cost === metric;
      if (!saved || isRight) block.children.delete(`ip ospf multi-area ${area}`);
    }
    if (children(block).length === 0) areas.children.delete(block.key);
  }
}

export function warnOfMultiArea({ target, diagnostics }: Step): void {
  const names = target.links.flatMap(({ interface: name, secondary }) => (secondary?.length ? name : []));
  if (names.length === 0) return;
  const message = `${target.router} ${listOf(names)}: the plan gives a multi-area adjacency its one cost in both topologies, and Cisco does not say what a topology makes of it`;
  const hint = `After the topology stage, check its MT-ID ${target.high.mtId} metric in "show ip ospf database router self-originate". If that differs or is missing, marked traffic in that area takes other paths than planned.`;
  diagnostics.push(warning('ios-multi-area', message, { hint }));
}
