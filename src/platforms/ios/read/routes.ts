import { ROUTE_KINDS, type RouteKind } from '../../../network/model.ts';
import type { InterfaceFacts, RouteFacts } from '../../facts.ts';
import { prefixOf } from '../syntax/addresses.ts';
import { abbreviates } from '../syntax/grammar.ts';
import type { Statement, Tree } from '../syntax/parse.ts';
import { Bgp, settingOf } from './bgp.ts';
import { carriesBgp, internalPeers, isOurBgp } from './bgp-topology.ts';
import { drawsOn, externalsOf, externalsToCopy, hasLine, isBorderIn, markersOf, sourceOf } from './externals.ts';
import { processesOf, topologyOf } from './ospf.ts';
import { copiedInto, DEFAULT_ROUTE, isDiscard, type Static, staticsOf, staticsToCopy } from './statics.ts';

function carriedBy(tree: Tree, interfaces: InterfaceFacts[], bgp: Bgp, statics: Static[], name: string) {
  const isCopied = copiedInto(statics, name);
  const missing = staticsToCopy(statics, name).filter((route) => !isCopied(route));
  const process = processesOf(tree).find((each) => topologyOf(each, name));
  const externals = externalsOf(process, interfaces);
  const hasBgp = bgp.peers.length > 0 && carriesBgp(bgp, name);
  const sources = externals.map((line) => sourceOf(line, false));
  return {
    bgp: hasBgp,
    static: statics.some(({ topology }) => topology === null) && missing.length === 0,
    external:
      externals.length > 0 &&
      externalsToCopy(tree.root, externals, topologyOf(process, name)).every((line) => hasLine(process, name, line)) &&
      !missing.some(drawsOn(externals)) &&
      (hasBgp || !sources.includes('bgp')) &&
      !sources.includes('other'),
  };
}

function summariesOf(tree: Tree, interfaces: InterfaceFacts[], bgp: Bgp): NonNullable<RouteFacts['summaries']> {
  const stated = (kind: 'bgp' | 'external', keyword: string, lines: Statement[]) =>
    lines.flatMap(({ words, negated, line }) => {
      const prefix = !negated && abbreviates(words[0], keyword) && prefixOf(words[1], words[2]);
      return prefix ? { kind, prefix, position: { file: tree.file, line } } : [];
    });
  const defaulted = internalPeers(bgp).find(({ settings }) => settingOf(settings, 'default-originate'));
  const externals = processesOf(tree).flatMap((process) => externalsOf(process, interfaces));
  return [
    ...stated('bgp', 'aggregate-address', bgp.lines),
    ...(defaulted ? [{ kind: 'bgp' as const, prefix: DEFAULT_ROUTE, position: defaulted.facts.position }] : []),
    ...stated('external', 'summary-address', externals),
  ];
}

/** `topologies` are the names that the high one may have. */
export function readRoutes(tree: Tree, interfaces: InterfaceFacts[], topologies: string[]): RouteFacts | undefined {
  const at = ({ line }: { line: number }) => ({ file: tree.file, line });
  const bgp = new Bgp(tree, interfaces);
  const all = staticsOf(tree);
  const statics = all
    .filter(({ topology }) => topology === null)
    .map((route) => ({
      prefix: route.prefix,
      nextHops: isDiscard(route)
        ? []
        : [(route.gateway !== 'dhcp' && route.gateway) || (route.interface ?? route.gateway ?? 'unknown')],
      position: at(route.statement),
    }));
  const externals = processesOf(tree).flatMap((process) => {
    const isBorder = isBorderIn(process, interfaces);
    return externalsOf(process, interfaces).flatMap((line) => {
      const source = sourceOf(line, isBorder);
      return source ? { source, position: at(line) } : [];
    });
  });
  const made: Record<RouteKind, boolean> = {
    bgp: topologies.some((name) => isOurBgp(bgp.topology(name))),
    static: all.some(({ isCopy }) => isCopy),
    external: markersOf(tree.root).length > 0,
  };
  const owned = ROUTE_KINDS.filter((kind) => made[kind]);
  if (bgp.peers.length + statics.length + externals.length + owned.length === 0) return undefined;
  const states = topologies.map((name) => carriedBy(tree, interfaces, bgp, all, name));
  const summaries = summariesOf(tree, interfaces, bgp);
  const others = bgp.lines.find(
    ({ words, negated }) =>
      !negated && abbreviates(words[0], 'redistribute') && /^(eigrp|rip|isis|odr|mobile)$/.test(words[1]),
  );
  return {
    bgp: bgp.peers.map(({ facts }) => facts),
    statics,
    externals,
    ...(others && { othersInBgp: at(others) }),
    ...(summaries.length > 0 && { summaries }),
    carried: ROUTE_KINDS.filter((kind) => states.some((state) => state[kind])),
    ...(owned.length > 0 && { owned }),
  };
}
