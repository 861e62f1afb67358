import { parseArea } from '../../../network/area.ts';
import { lengthOfMask, networkOf, parseQuad } from '../syntax/addresses.ts';
import { abbreviates } from '../syntax/grammar.ts';
import { unreadable } from '../syntax/lines.ts';
import { child, children, type Statement, type Tree } from '../syntax/parse.ts';

export const DEFAULT_PATHS = 4;
/** Mbit/s. */
export const DEFAULT_REFERENCE = 100;

/** The number that ends a statement. Never echoes the text, which may be anything. */
export function numberIn(file: string, statement: Statement, most: number, at = -1): number {
  const word = statement.words.at(at) ?? '';
  if (/^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= most) return Number(word);
  throw unreadable(file, statement.line, `"${statement.name}" needs a number from 1 to ${most}`);
}

export function areaOf(file: string, statement: Statement, word: string | undefined): number {
  const area = parseArea(word ?? '');
  if (area === null) throw unreadable(file, statement.line, 'This line names no valid OSPF area');
  return area;
}

/** Of `network ADDRESS WILDCARD area A` and of `ip ospf N area A`. */
export function areaIn(file: string, statement: Statement): number {
  return areaOf(file, statement, abbreviates(statement.words[3], 'area') ? statement.words[4] : undefined);
}

/** The `router ospf` blocks of the global routing table. */
export function processesOf({ root }: Tree): Statement[] {
  return children(root, 'router ospf #').filter(({ words }) => words[3] !== 'vrf');
}

/** The unicast topologies of a process, but for `base`, which is the default one. */
export function topologiesOf(process: Statement | undefined): Statement[] {
  return children(child(process, 'address-family ipv4'), 'topology').filter(({ words }) => words[1] !== 'base');
}

export function baseOf(process: Statement | undefined): Statement | undefined {
  return topologyOf(process, 'base');
}

/** The settings of the default topology, wherever they stand in the process. */
export function baseLinesOf(process: Statement | undefined, name?: string): Statement[] {
  const blocks = [process, child(process, 'address-family ipv4'), baseOf(process)];
  return [...new Map(blocks.flatMap((block) => children(block, name)).map((each) => [each.key, each])).values()];
}

/** Once a process has topologies, the router may print its own settings under `topology base`. */
export function pathLimitOf(process: Statement | undefined): Statement | undefined {
  return child(baseOf(process), 'maximum-paths') ?? child(process, 'maximum-paths');
}

export function isOverloaded(process: Statement | undefined): boolean {
  return !!(child(baseOf(process), 'max-metric') ?? child(process, 'max-metric'));
}

export function topologyOf(process: Statement | undefined, name: string): Statement | undefined {
  return child(child(process, 'address-family ipv4'), `topology ${name}`);
}

export function isPassive(process: Statement | undefined, name: string): boolean {
  const own = process?.children.get(`passive-interface ${name}`);
  const all = process?.children.get('passive-interface default');
  const last = own && all ? (own.line > all.line ? own : all) : (own ?? all);
  return last !== undefined && !last.negated;
}

export interface Membership {
  process: number;
  area: number;
}

/** Finds the `network` statement that covers an address: in the first process that has one, the most specific. */
export function networkMatcher(tree: Tree): (address: number) => Membership | undefined {
  const byPrefix = new Map<string, Membership & { order: number }>();
  const lengths = new Set<number>();
  processesOf(tree).forEach((process, order) => {
    for (const network of children(process, 'network')) {
      const [address, wildcard] = network.words.slice(1, 3).map(parseQuad);
      // The router takes a netmask here too, and reads 0.0.0.0 0.0.0.0 as everything.
      const length = wildcard === null ? null : (lengthOfMask(~wildcard) ?? lengthOfMask(wildcard));
      if (address == null || wildcard === undefined || length === null) {
        throw unreadable(tree.file, network.line, '"network" needs an address and a contiguous wildcard mask');
      }
      const covered = address === 0 && wildcard === 0 ? 0 : length;
      const key = `${networkOf(address, covered)}/${covered}`;
      const area = areaIn(tree.file, network);
      lengths.add(covered);
      if (!byPrefix.has(key)) byPrefix.set(key, { process: Number(process.words[2]), area, order });
    }
  });
  const longestFirst = [...lengths].sort((a, b) => b - a);
  return (address) =>
    longestFirst
      .flatMap((length) => byPrefix.get(`${networkOf(address, length)}/${length}`) ?? [])
      .sort((a, b) => a.order - b.order)[0];
}
