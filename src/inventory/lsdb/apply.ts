// Checks an inventory's network against a dump, and takes from the dump what configs cannot show.
import { type Diagnostic, InputError, note, type Position } from '../../network/diagnostics.ts';
import { areasByRouter, segmentsOf } from '../../network/layout.ts';
import { type LanPort, type Link, type LinkEnd, MAX_METRIC, type Network } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import { ospfOn, type SavedConfig } from '../../platforms/facts.ts';
import { platformOf } from '../../platforms/registry.ts';
import type { Connection } from '../configs/links.ts';
import { SPEED_WARNINGS, speedWarnings } from '../configs/speeds.ts';
import type { Draft } from '../draft.ts';
import { type Comparison, compareWithDump } from './compare.ts';
import { highMetricOf } from './database.ts';
import { readDumps } from './dump.ts';
import {
  configuredEnd,
  type ExpectedEnd,
  type ExpectedRouter,
  type ExpectedSegment,
  interfacesByAddress,
  likelyIds,
} from './expected.ts';

export interface Loaded {
  /** Before saved configs filled it. */
  stated: Draft;
  topology: Pick<Network, 'routers' | 'links' | 'lans' | 'exits'>;
  configs: ReadonlyMap<string, SavedConfig>;
  connections: readonly Connection[];
}

/** An interface of the network, with the link or port that it is an end of. */
interface Place {
  end: LinkEnd;
  owner: Link | LanPort;
  /** It is locked whatever is known of its cost. */
  locked: boolean;
}

function expectedRouters({ stated, topology, configs }: Loaded): ExpectedRouter[] {
  const severalAreas = new Set(areasByRouter(topology.routers.length, segmentsOf(topology)).flat()).size > 1;
  return topology.routers.map(({ name, platform, loopback, area, position }, index) => {
    const config = configs.get(name);
    const ignored = stated.ignore
      .filter(({ router }) => router === index)
      .map((one) => platformOf(platform).spellInterface(one.interface))
      .flatMap((spelt) => ('name' in spelt ? spelt.name : []));
    return {
      name,
      ids: [...(config ? likelyIds(config) : []), ...(loopback ? [loopback] : [])],
      loopback,
      loopbackArea: severalAreas ? area : undefined,
      interfaces: config && interfacesByAddress(config),
      ignored,
      source: config ? 'its saved config' : 'the inventory',
      position,
    };
  });
}

/** What is yet to be set up announces nothing, and is left out. */
function expectedSegments({ stated, topology, configs }: Loaded, places: Map<ExpectedEnd, Place>): ExpectedSegment[] {
  const { routers, links, lans } = topology;
  const { high, statedDeployed } = stated;
  const endOf = (place: Place): ExpectedEnd[] => {
    const { end } = place;
    const config = configs.get(routers[end.router].name);
    if (end.isNew || routers[end.router].isNew) return [];
    const metrics = statedDeployed ? [end.current.high] : [null, end.current.low];
    const costs = config
      ? configuredEnd(config, end, high)
      : { interface: end.interface, addresses: [], low: end.current.low, high: { mtId: high.mtId, metrics } };
    const expected = { ...costs, router: end.router };
    places.set(expected, place);
    return [expected];
  };
  const segmentOf = ({ area, position }: Pick<Link, 'area' | 'position'>, subnet: string | null, own: Place[]) => {
    const ends = own.flatMap(endOf);
    return { area, subnet, ends, down: ends.filter((end) => places.get(end)?.owner.down), position };
  };
  const ofLinks = links.flatMap((link, index) => {
    const { subnet, locked } = stated.links[index];
    const primary = segmentOf(
      link,
      subnet,
      link.ends.map((end) => ({ end, owner: link, locked: locked || !!link.secondary })),
    );
    const further = (link.secondary ?? []).map(({ area, metric }) => {
      // One with no cost of its own follows a cost that may be guessed, or raised by an overload.
      const isPlain = (end: ExpectedEnd) => end.low !== undefined && end.low < MAX_METRIC;
      const ends = primary.ends.map((end, side) => ({
        ...end,
        low: isPlain(end) ? metric[side] : undefined,
        high: undefined,
      }));
      return { ...primary, area, ends, down: link.down ? ends : [], secondary: true };
    });
    return [primary, ...further];
  });
  const ofLans = lans.map((lan, index) => {
    const { subnet, ports } = stated.lans[index];
    return segmentOf(
      lan,
      subnet,
      lan.ports.map((port, at) => ({ end: port, owner: port, locked: ports[at].locked })),
    );
  });
  return [...ofLinks, ...ofLans].filter(({ ends }) => ends.length > 1);
}

/** Gives each automatic cost that rests on an unknown speed the value that is announced. Returns those, by interface. */
function settleCosts(loaded: Loaded, { announced }: Comparison, places: Map<ExpectedEnd, Place>): Map<string, number> {
  const { topology, configs, stated } = loaded;
  const guessed = [...places].flatMap(([expected, place]) => {
    const { name } = topology.routers[place.end.router];
    const facts = configs.get(name)?.facts;
    const ospf = ospfOn(
      facts?.interfaces.find((one) => one.name === place.end.interface),
      place.end.address,
    );
    return ospf?.costGuessed ? { ...place, name, expected, facts, side: announced.get(expected) } : [];
  });
  const open = new Set(
    guessed.filter(({ side, expected }) => !side || expected.low !== undefined).map(({ owner }) => owner),
  );
  const settled = new Map<string, number>();
  for (const { end, owner, locked, name, expected, facts, side } of guessed) {
    if (!side || expected.low !== undefined) continue;
    const follows = !facts?.classifier || !expected.high;
    const high = follows
      ? ((facts?.classifier && highMetricOf(side, stated.high.mtId)) ?? side.metric)
      : end.current.high;
    end.current = { high, low: side.metric };
    owner.drained ||= side.metric === MAX_METRIC;
    if (!open.has(owner)) owner.locked = locked;
    settled.set(`${name}:${end.interface}`, side.metric);
  }
  return settled;
}

/** Settles costs in `loaded.topology`, and brings `diagnostics` up to date with that. */
export function applyDump(files: string[], loaded: Loaded, diagnostics: Diagnostic[], namedAt?: Position): void {
  const places = new Map<ExpectedEnd, Place>();
  const expected = { routers: expectedRouters(loaded), segments: expectedSegments(loaded, places) };
  let comparison: Comparison;
  try {
    const dump = readDumps(files, namedAt);
    diagnostics.push(...dump.diagnostics);
    comparison = compareWithDump(expected, dump.captures);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return;
  }
  diagnostics.push(...comparison.differences.map(({ diagnostic }) => diagnostic), ...comparison.warnings);
  if (comparison.differences.length) return;
  const settled = settleCosts(loaded, comparison, places);
  if (!settled.size) return;
  const listed = listOf([...settled].map(([name, cost]) => `${name} (${cost})`));
  diagnostics.splice(
    0,
    Infinity,
    ...diagnostics.filter(({ code }) => !SPEED_WARNINGS.includes(code)),
    ...speedWarnings(loaded.connections, new Set(settled.keys())),
    note('cost-announced', `The database settles the automatic OSPF cost on ${listed}.`),
  );
}
