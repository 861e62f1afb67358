import { type Diagnostic, error, InputError, throwIfErrors } from '../network/diagnostics.ts';
import { nodeNames, segmentsOf } from '../network/layout.ts';
import { byClass, type Network } from '../network/model.ts';
import { didYouMean, listOf } from '../network/wording.ts';
import type { Model } from '../routing/graph.ts';
import type { Failure } from './types.ts';

/** Something that can fail. */
export interface Element {
  kind: Failure['kind'];
  /** "a:b", or "a:b#2" among parallel links; "a:lan" for a port; "@group"; or the name of a router or a LAN. */
  name: string;
  links: number[];
  router?: number;
}

function linkElements(network: Network): Element[] {
  const [segments, names] = [segmentsOf(network), nodeNames(network)];
  const pairs = segments.map(({ nodes }) => String(nodes.toSorted()));
  const parallel = new Map<string, number[]>();
  for (const [link, pair] of pairs.entries()) parallel.set(pair, [...(parallel.get(pair) ?? []), link]);
  return segments.map(({ nodes }, link) => {
    const twins = parallel.get(pairs[link]) ?? [];
    const name = nodes.map((node) => names[node]).join(':');
    return { kind: 'link', name: twins.length > 1 ? `${name}#${twins.indexOf(link) + 1}` : name, links: [link] };
  });
}

/** Every link and port, in inventory order, then every LAN and shared-risk group, then every router. */
export function elementsOf(network: Network): Element[] {
  const routers = network.routers.map(({ name }, router): Element => ({ kind: 'router', name, links: [], router }));
  const groups = new Map<string, Element>();
  const join = (kind: Element['kind'], name: string, link: number) =>
    groups.set(name, { kind, name, links: [...(groups.get(name)?.links ?? []), link] });
  for (const [link, { ends, srlg, lan }] of segmentsOf(network).entries()) {
    for (const end of ends) if (end) routers[end.router].links.push(link);
    for (const name of new Set(srlg)) join('srlg', `@${name}`, link);
    if (lan) join('lan', lan.name, link);
  }
  return [...linkElements(network), ...groups.values(), ...routers];
}

function findName(names: string[], name: string): number {
  const index = names.indexOf(name);
  if (index >= 0) return index;
  throw new InputError(error('unknown-router', `No router is named "${name}"`, { hint: didYouMean(name, names) }));
}

export function findRouter({ routers, exits }: Network, name: string): number {
  const exit = exits.find((one) => one.name === name);
  if (exit) {
    const hint = `Name one of its routers: ${listOf(exit.routers.map((router) => routers[router].name))}.`;
    throw new InputError(error('unknown-router', `"${name}" is an exit, which only receives traffic`, { hint }));
  }
  return findName(
    routers.map((router) => router.name),
    name,
  );
}

/** A router or an exit. */
export function findDestination({ routers, exits }: Network, name: string): number {
  return findName(nodeNames({ routers, exits, lans: [] }), name);
}

function findLink(network: Network, elements: Element[], spec: string): Element {
  const [, first, second, ordinal] = /^([^:]*):(.*?)(?:#(\d+))?$/s.exec(spec) ?? [];
  const near = findRouter(network, first);
  const [segments, names] = [segmentsOf(network), nodeNames(network)];
  const attached = elements.filter(({ kind, links }) => kind === 'link' && segments[links[0]].nodes.includes(near));
  const interfaceOf = ({ links }: Element) => segments[links[0]].ends.find((end) => end?.router === near)?.interface;
  const byRouter = attached.filter(({ links }) =>
    segments[links[0]].nodes.some((node) => node !== near && names[node] === second),
  );
  const byInterface = attached.filter((link) => [second, `${second}.0`].includes(interfaceOf(link) ?? ''));
  const found = byRouter.length > 0 ? byRouter : byInterface;
  const chosen = ordinal === undefined ? found : found.filter((_, index) => index + 1 === Number(ordinal));
  if (chosen.length === 1) return chosen[0];
  const choices = (links: Element[]) =>
    listOf(
      links.map((link) => `${link.name} (${first}:${interfaceOf(link)})`),
      12,
    );
  throw new InputError(
    chosen.length > 1
      ? error('ambiguous-link', `"${spec}" could be any of ${chosen.length} parallel links`, {
          hint: `Name one of ${choices(chosen)}.`,
        })
      : error('unknown-link', `No link is named "${spec}"`, {
          hint: `The links of ${first} are ${choices(attached)}.`,
        }),
  );
}

function findElement(network: Network, elements: Element[], spec: string): Element {
  const named = elements.find(({ name }) => name === spec);
  if (named) return named;
  if (spec.includes(':') && !spec.startsWith('@')) return findLink(network, elements, spec);
  const hint = didYouMean(
    spec,
    elements.filter(({ kind }) => kind !== 'link').map(({ name }) => name),
  );
  const [code, noun] = spec.startsWith('@') ? ['unknown-srlg', 'shared-risk group'] : ['unknown-router', 'router'];
  throw new InputError(error(code, `No ${noun} is named "${spec}"`, { hint }));
}

/** What `--fail` names: ROUTER, LAN, A:B, A:B#2, ROUTER:LAN, ROUTER:INTERFACE or @GROUP. */
export function findElements(network: Network, specs: readonly string[]): Element[] {
  const elements = elementsOf(network);
  const faults: Diagnostic[] = [];
  const found = specs.flatMap((spec) => {
    try {
      return [findElement(network, elements, spec)];
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      faults.push(...cause.diagnostics);
      return [];
    }
  });
  throwIfErrors(faults);
  return [...new Set(found)];
}

/** A failed router neither sends nor receives, so its own traffic is no part of what the rest must carry. */
export function withoutOwnTraffic(model: Model, failed: readonly Element[]): Model {
  const routers = failed.flatMap(({ router }) => router ?? []);
  if (routers.length === 0) return model;
  const { nodes } = model.graph;
  const periods = model.periods.map((period) => ({
    name: period.name,
    ...byClass((trafficClass) => {
      const rates = period[trafficClass].slice();
      for (const router of routers) {
        for (let other = 0; other < nodes; other++) rates[router * nodes + other] = rates[other * nodes + router] = 0;
      }
      return rates;
    }),
  }));
  return { ...model, periods };
}
