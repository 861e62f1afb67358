// The lines by which an OSPF process announces external routes. Each holds for one topology only.
import type { InterfaceFacts, Redistribution } from '../../facts.ts';
import { abbreviates, textOf } from '../syntax/grammar.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { areaSettingOf, originatesDefault } from './areas.ts';
import { baseLinesOf, topologyOf } from './ospf.ts';
import { COPY, DEFAULT_ROUTE, type Static } from './statics.ts';

/** What a line is about, such as "redistribute-static". In a topology, all lines on one subject have one owner. */
export function subjectOf(statement: Statement): string | undefined {
  const { name, words, key } = statement;
  if (name === 'redistribute') return key.replace(/[^\w.]+/g, '-');
  if (name === 'default-information' || name === 'default-metric' || name === 'summary-address') return name;
  if (name === 'distribute-list') return words.includes('out') ? name : undefined;
  const options = areaSettingOf(statement) === 'nssa' ? words.slice(3) : [];
  return originatesDefault(options) || options.includes('no-redistribution') ? 'nssa' : undefined;
}

/** These lines take no name, so an unused prefix list records that those on a subject are mtrgen's. */
export function markerName(subject: string): string {
  return `${COPY}-${subject}`;
}

export function markersOf(root: Statement): Statement[] {
  return children(root, 'ip prefix-list').filter(({ words }) => words[2]?.startsWith(markerName('')));
}

export function isMarked(root: Statement, statement: Statement): boolean {
  const subject = subjectOf(statement);
  return !!subject && markersOf(root).some(({ words }) => words[2] === markerName(subject));
}

/** What a line announces, if anything. A border router's default into an NSSA is the area's own, and no external. */
export function sourceOf(statement: Statement, isBorder: boolean): Redistribution['source'] | undefined {
  const { name, words } = statement;
  if (name === 'default-information') return 'default';
  if (subjectOf(statement) === 'nssa') return !isBorder && originatesDefault(words.slice(3)) ? 'default' : undefined;
  if (name !== 'redistribute' || words[1] === 'maximum-prefix') return undefined;
  return (['connected', 'static', 'bgp'] as const).find((source) => abbreviates(words[1], source)) ?? 'other';
}

export function isBorderIn(process: Statement | undefined, interfaces: InterfaceFacts[]): boolean {
  const own = interfaces.flatMap(({ ospf, up }) => (up && ospf?.process === Number(process?.words[2]) ? ospf : []));
  const areas = new Set(own.flatMap((ospf) => [ospf, ...(ospf.secondaryAreas ?? [])].map(({ area }) => area)));
  return areas.has(0) && areas.size > 1;
}

/** The default topology's lines, unless the process announces nothing. */
export function externalsOf(process: Statement | undefined, interfaces: InterfaceFacts[]): Statement[] {
  const lines = baseLinesOf(process).filter(subjectOf);
  const isBorder = isBorderIn(process, interfaces);
  return lines.some((line) => sourceOf(line, isBorder)) ? lines : [];
}

/** Those that a topology needs a copy of. Where the operator gave it lines on a subject, those stand. */
export function externalsToCopy(root: Statement, externals: Statement[], topology: Statement | undefined): Statement[] {
  const theirs = children(topology).filter((line) => !isMarked(root, line));
  return externals.filter((line) => !theirs.some((other) => subjectOf(other) === subjectOf(line)));
}

export function hasLine(process: Statement | undefined, topology: string, line: Statement): boolean {
  const twin = child(topologyOf(process, topology), line.key);
  return !!twin && textOf(twin) === textOf(line);
}

/** Whether these lines announce a static route, or depend on it. Nothing is redistributed between topologies. */
export function drawsOn(externals: Statement[]): (route: Static) => boolean {
  const all = externals.some((line) => sourceOf(line, false) === 'static');
  const conditional = externals.some((line) => sourceOf(line, false) === 'default' && !line.words.includes('always'));
  return ({ prefix }) => all || (conditional && prefix === DEFAULT_ROUTE);
}
