import { type Diagnostic, warning } from '../../network/diagnostics.ts';
import { areasByRouter, segmentsOf } from '../../network/layout.ts';
import type { Network, RouteKind } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import type { Finding, SavedConfig } from '../../platforms/facts.ts';
import { groupBy } from '../configs/ports.ts';

type Configs = ReadonlyMap<string, SavedConfig>;
type Message = (routers: string) => string;

/** The kind under `classes.high.routes` that carries what a finding is about. */
const CARRIED_BY: Partial<Record<Finding['kind'], RouteKind>> = {
  bgp: 'bgp',
  static: 'static',
  redistribution: 'external',
  'default-route': 'external',
};

const FOLLOWS = 'so marked traffic to them follows the low metrics';

const FINDINGS: Record<Finding['kind'], Message> = {
  bgp: (routers) => `BGP runs on ${routers}. Its routes are not in the high topology, ${FOLLOWS}.`,
  static: (routers) => `There are static routes on ${routers}. They are not in the high topology, ${FOLLOWS}.`,
  redistribution: (routers) =>
    `Routes are redistributed into OSPF on ${routers}. They do not enter the high topology by themselves, ${FOLLOWS}.`,
  'default-route': (routers) =>
    `A default route is originated on ${routers}. It does not enter the high topology by itself, so marked traffic that takes it follows the low metrics.`,
  summary: (routers) =>
    `OSPF routes are summarised on ${routers}. A summary in the high topology shadows the fallback for the addresses that it covers.`,
  mpls: (routers) => `MPLS runs on ${routers}. Labelled traffic bypasses the classifier and follows the low metrics.`,
  'te-tunnel': (routers) =>
    `Traffic-engineering tunnels start on ${routers}. Traffic in them does not follow the model's paths, so the predicted loads are wrong by that much.`,
  'virtual-link': (routers) =>
    `There are OSPF virtual links on ${routers}. The model leaves out their paths through another area, and new metrics can change their cost.`,
  'stub-area': (routers) =>
    `There is a stub or NSSA area on ${routers}. Its default route shadows the fallback on IOS routers inside it.`,
};

const movesExits: Message = (routers) =>
  `BGP runs on ${routers}. New metrics can move BGP exits, while the plan takes the traffic as fixed.`;

const EXITS_HINT = 'List the routers by which traffic can leave under "exits": see docs/routes.md.';

/** OSPFv3 carries IPv6, as a rule, and so takes nothing from the planned routes. */
function otherIgpWarning(configs: Configs): Diagnostic[] {
  const found = [...configs].flatMap(([router, { facts }]) =>
    (facts.otherIgps ?? []).flatMap((igp) => (igp.name === 'OSPFv3' ? [] : { router, ...igp })),
  );
  if (!found.length) return [];
  const listed = [...groupBy(found, ({ name }) => [name])].map(
    ([name, group]) => `${name} runs on ${listOf([...new Set(group.map(({ router }) => router))])}.`,
  );
  const message = `${listed.join(' ')} Where a router prefers such a route to OSPF's, the planned metrics steer nothing.`;
  return [warning('other-igp', message, { position: found[0].position })];
}

/** What the configs show and the plan does not account for, one warning for each kind. `carried` is once it is pushed. */
export function findingWarnings(configs: Configs, network: Network, carried: readonly RouteKind[]): Diagnostic[] {
  const { topologies, exits, high, routers } = network;
  const severalAreas = new Set(areasByRouter(routers.length, segmentsOf(network)).flat()).size > 1;
  const about = (kind: string, message: Message, hint: string, code = kind): Diagnostic[] => {
    const found = [...configs].flatMap(([router, { facts }]) => {
      const finding = facts.findings.find((candidate) => candidate.kind === kind);
      return finding ? { router, position: finding.position } : [];
    });
    if (!found.length) return [];
    return [warning(code, message(listOf(found.map(({ router }) => router))), { position: found[0].position, hint })];
  };
  const kinds =
    topologies === 2 ? (Object.keys(FINDINGS) as Finding['kind'][]) : (['te-tunnel', 'virtual-link'] as const);
  const warnings = kinds.flatMap((kind) => {
    // The model then has the planned areas' default routes, and the plan stops if one hides anything.
    if (kind === 'stub-area' && severalAreas) return [];
    const route = CARRIED_BY[kind];
    if (!route) return about(kind, FINDINGS[kind], `See "${kind}" in docs/warnings.md.`);
    const hint = high.routes?.includes(route)
      ? 'That lasts until the commands under changes/by-hand are entered.'
      : `To carry them, add "${route}" to classes.high.routes: see docs/routes.md.`;
    return carried.includes(route) ? [] : about(kind, FINDINGS[kind], hint);
  });
  const unknownExits =
    exits.length > 0 ? [] : about('bgp', movesExits, EXITS_HINT, topologies === 2 ? 'bgp-exits' : 'bgp');
  return [...warnings, ...unknownExits, ...otherIgpWarning(configs)];
}
