import { type Diagnostic, error, InputError, throwIfErrors } from '../network/diagnostics.ts';
import { byClass, type Network } from '../network/model.ts';
import { didYouMean, listOf } from '../network/wording.ts';
import { problemOf } from '../optimize/problem.ts';
import type { Model } from '../routing/graph.ts';

/** Something that can fail. */
export interface Element {
  kind: 'link' | 'srlg' | 'router';
  /** "a:b", or "a:b#2" among parallel links; "@group"; or the router's name. */
  name: string;
  links: number[];
  router?: number;
}

function linkElements({ links, routers }: Network): Element[] {
  const pairs = links.map(({ ends }) => String(ends.map((end) => end.router).sort()));
  const parallel = new Map<string, number[]>();
  for (const [link, pair] of pairs.entries()) parallel.set(pair, [...(parallel.get(pair) ?? []), link]);
  return links.map(({ ends }, link) => {
    const twins = parallel.get(pairs[link]) ?? [];
    const name = ends.map((end) => routers[end.router].name).join(':');
    return { kind: 'link', name: twins.length > 1 ? `${name}#${twins.indexOf(link) + 1}` : name, links: [link] };
  });
}

/** Every link, in inventory order, then every shared-risk group, then every router. */
export function elementsOf(network: Network): Element[] {
  const groups = [...problemOf(network).riskGroups].map(
    ([name, links]): Element => ({ kind: 'srlg', name: `@${name}`, links }),
  );
  const routers = network.routers.map(({ name }, router): Element => ({ kind: 'router', name, links: [], router }));
  for (const [link, { ends }] of network.links.entries()) for (const end of ends) routers[end.router].links.push(link);
  return [...linkElements(network), ...groups, ...routers];
}

export function findRouter({ routers }: Network, name: string): number {
  const index = routers.findIndex((router) => router.name === name);
  if (index >= 0) return index;
  const hint = didYouMean(
    name,
    routers.map((router) => router.name),
  );
  throw new InputError(error('unknown-router', `No router is named "${name}"`, { hint }));
}

function findLink(network: Network, elements: Element[], spec: string): Element {
  const [, first, second, ordinal] = /^([^:]*):(.*?)(?:#(\d+))?$/s.exec(spec) ?? [];
  const near = findRouter(network, first);
  const attached = elements.filter(
    ({ kind, links }) => kind === 'link' && network.links[links[0]].ends.some((end) => end.router === near),
  );
  const endOf = ({ links }: Element, isNear: boolean) =>
    network.links[links[0]].ends.find((end) => (end.router === near) === isNear);
  const byRouter = attached.filter((link) => network.routers[endOf(link, false)?.router ?? near].name === second);
  const byInterface = attached.filter((link) => [second, `${second}.0`].includes(endOf(link, true)?.interface ?? ''));
  const found = byRouter.length > 0 ? byRouter : byInterface;
  const chosen = ordinal === undefined ? found : found.filter((_, index) => index + 1 === Number(ordinal));
  if (chosen.length === 1) return chosen[0];
  const choices = (links: Element[]) =>
    listOf(
      links.map((link) => `${link.name} (${first}:${endOf(link, true)?.interface})`),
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

/** What `--fail` names: ROUTER, A:B, A:B#2, ROUTER:INTERFACE or @GROUP. */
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
