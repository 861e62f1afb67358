// What `owned` shows of areas and carried routes: the lines in the topology, and the operator's that they repeat.
import type { SavedConfig } from '../../facts.ts';
import type { Scope } from '../../platform.ts';
import { textOf } from '../syntax/grammar.ts';
import { compareNames } from '../syntax/interface-names.ts';
import { child, children, type Statement, type Tree } from '../syntax/parse.ts';
import { areaIdOf, areaLinesOf, areaSettingOf, isAreaOption } from './areas.ts';
import { drawsOn, externalsOf, markersOf, subjectOf } from './externals.ts';
import { interfaceFactsOf } from './router.ts';
import { COPY, spellStatic, staticsOf } from './statics.ts';

/** The router prints an area as it was first typed. */
function spelled(line: Statement): string {
  if (line.name === 'area') return ['area', areaIdOf(line), ...line.words.slice(2)].join(' ');
  return textOf(line);
}

function sorted(lines: string[]): string[] {
  return [...new Set(lines)].sort(compareNames);
}

/** The type of each planned area, and what a border router announces, however that is written. */
function areaLines(config: SavedConfig, process: Statement | undefined, scope: Scope): string[] {
  const links = scope.links.flatMap((name) => interfaceFactsOf(config, name)?.ospf ?? []);
  const areas = new Set(links.flatMap((ospf) => [ospf, ...(ospf.secondaryAreas ?? [])].map(({ area }) => area)));
  const isBorder = areas.size > 1;
  const stubs = (config.facts.processes.find(({ id }) => id === scope.process)?.areas ?? [])
    .filter(({ area, type }) => areas.has(area) && type !== 'normal')
    .flatMap(({ area, type, summaries, defaultCost }) => [
      `area ${area} ${type}${isBorder && !summaries ? ' no-summary' : ''}`,
      ...(isBorder && defaultCost !== null ? [`area ${area} default-cost ${defaultCost}`] : []),
    ]);
  const others = areaLinesOf(process).filter(
    (line) => isBorder && areas.has(areaIdOf(line)) && /^(range|filter-list)$/.test(areaSettingOf(line) ?? ''),
  );
  return [...stubs, ...others.map(spelled)];
}

export function routesInProcess(config: SavedConfig, process: Statement | undefined, scope: Scope): string[] {
  return sorted([
    ...(scope.severalAreas ? areaLines(config, process, scope) : []),
    ...(scope.routes?.includes('external') ? externalsOf(process, config.facts.interfaces).map(spelled) : []),
  ]);
}

export function routesInTopology(topology: Statement, scope: Scope): string[] {
  const shown = (line: Statement) =>
    (scope.severalAreas && isAreaOption(line)) || (scope.routes?.includes('external') && subjectOf(line));
  return sorted(children(topology).filter(shown).map(spelled));
}

/** BGP is left out: it is entered by hand, at no fixed point of the plan. */
export function routesAtTop({ facts }: SavedConfig, tree: Tree, scope: Scope): string[] {
  const [all, external] = (['static', 'external'] as const).map((kind) => scope.routes?.includes(kind));
  if (!all && !external) return [];
  const isSource = drawsOn(externalsOf(child(tree.root, `router ospf ${scope.process}`), facts.interfaces));
  const statics = staticsOf(tree).flatMap((route) => {
    if (!all && !isSource(route)) return [];
    if (route.topology === null) return `ip route ${spellStatic(route)}`;
    if (!scope.topologies.includes(route.topology)) return [];
    return `ip route topology ${route.topology} ${spellStatic(route, route.isCopy ? COPY : undefined)}`;
  });
  return [...sorted(statics), ...sorted(external ? markersOf(tree.root).map(textOf) : [])];
}
