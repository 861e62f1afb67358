// The routes that the config itself puts into inet.0: static, aggregate and generated.
import type { Path } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import { addressesOf, kindOf } from './interfaces.ts';
import type { Ospf } from './ospf.ts';
import { MAIN_TABLE, type Route } from './policy.ts';
import { contains, prefixOf } from './prefixes.ts';

const PLACES = [['routing-options'], ['routing-options', 'rib', MAIN_TABLE]];
export const STATIC_BLOCKS = PLACES.map((place) => [...place, 'static']);
export const AGGREGATE_KEYWORDS = ['aggregate', 'generate'];
const NEXT_HOPS = ['next-hop', 'qualified-next-hop', 'lsp-next-hop', 'static-lsp-next-hop', 'next-table'];

export interface ConfiguredRoute extends Route {
  /** Policies know a generated route as an aggregate. */
  protocol: 'static' | 'aggregate';
  prefix: string;
  /** Its `static`, `aggregate` or `generate` block. */
  block: Path;
  node: Node;
  defaults: Node | undefined;
  nextHops: string[];
  preference: number;
  /** Policies may export it. */
  readvertised: boolean;
  /** It leads to the management port, which carries no transit traffic. */
  isManagement: boolean;
}

function routeOf(block: Path, prefix: string, node: Node, defaults: Node | undefined) {
  const isStatic = block.at(-1) === 'static';
  const setting = (keyword: string) => node.at(keyword) ?? defaults?.at(keyword);
  const own = Number(setting('preference')?.value() ?? (isStatic ? 5 : 130));
  const qualified = node.each('qualified-next-hop').map(([, hop]) => Number(hop.value('preference') ?? own));
  const barred = node.anywhere('no-readvertise') ?? (node.has('readvertise') ? null : defaults?.at('no-readvertise'));
  return {
    protocol: isStatic ? ('static' as const) : ('aggregate' as const),
    prefix,
    tag: (node.anywhere('tag') ?? defaults?.at('tag'))?.value() ?? null,
    block,
    node,
    defaults,
    nextHops: NEXT_HOPS.flatMap((keyword) => node.words(keyword)),
    preference: Math.min(...qualified, qualified.length === 0 || node.has('next-hop') ? own : Infinity),
    readvertised: !barred,
  };
}

export interface Subnet {
  prefix: string;
  isManagement: boolean;
}

/** The addresses, with prefix length, of the interfaces in the main instance. */
export function subnetsOf(root: Node, ospf: Ospf): Subnet[] {
  return unitsOf(root)
    .filter((name) => ospf.ports.instanceOf(name) === null)
    .flatMap((name) => {
      const isManagement = kindOf(name, name.startsWith('em') && ospf.runningEntries(name).length > 0) === 'management';
      return addressesOf(root, name).map((prefix) => ({ prefix, isManagement }));
    });
}

export function configuredRoutesOf(root: Node, ospf: Ospf): ConfiguredRoute[] {
  const blocks = ['static', ...AGGREGATE_KEYWORDS].flatMap((keyword) => PLACES.map((place) => [...place, keyword]));
  const routes = blocks.flatMap((block) =>
    root.each(...block, 'route').flatMap(([word, node]) => {
      const prefix = prefixOf(word);
      return prefix ? routeOf(block, prefix, node, root.at(...block, 'defaults')) : [];
    }),
  );
  const subnets = routes.length > 0 ? subnetsOf(root, ospf) : [];
  const management = subnets.filter(({ isManagement }) => isManagement);
  return routes.map((route) => {
    const isManaged = (hop: string) => {
      const address = prefixOf(hop);
      if (!address) return kindOf(hop, true) === 'management';
      const isOn = ({ prefix }: Subnet) => contains(prefix, address);
      // A management port may get its address by DHCP, and then only `no-readvertise` shows what the route is for.
      return management.some(isOn) || (!route.readvertised && !route.node.has('resolve') && !subnets.some(isOn));
    };
    return { ...route, isManagement: route.nextHops.length > 0 && route.nextHops.every(isManaged) };
  });
}
