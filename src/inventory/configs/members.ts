// A router's place among the planned areas.
import { type AreaFacts, type OspfProcess, ospfOn, type SavedConfig } from '../../platforms/facts.ts';
import { type ActivePort, ascending, processOf, withoutLength } from './ports.ts';

export interface Member {
  name: string;
  /** Its planned ports that work. A new router has none. */
  ports: ActivePort[];
  /** The planned areas in which it has an adjacency, ascending. */
  areas: number[];
  loopback: string | null;
  /** Of the loopback; null if that is not in the planned process. */
  loopbackArea: number | null;
  /** Traffic leaves the network here if it is the nearest, so its distance counts too. */
  isExit?: boolean;
}

export function processAt({ ports }: Pick<Member, 'ports'>): OspfProcess | undefined {
  return ports.length ? processOf(ports[0]) : undefined;
}

/** Each address in the process, with its area. */
export function announcedBy(config: SavedConfig, process: number | null) {
  return config.facts.interfaces.flatMap((facts) =>
    facts.addresses.flatMap((address) => {
      const ospf = facts.up ? ospfOn(facts, address) : null;
      return ospf?.process === process ? { address: withoutLength(address), area: ospf.area, kind: facts.kind } : [];
    }),
  );
}

export function memberOf(name: string, ports: ActivePort[], areas: number[], loopback: string | null): Member {
  const announced = ports.length ? announcedBy(ports[0].config, ports[0].facts.ospf.process) : [];
  const loopbackArea = announced.find(({ address }) => address === loopback)?.area ?? null;
  return { name, ports, areas: ascending(areas), loopback, loopbackArea };
}

/** The area in which others reach it. */
export function homeOf({ loopbackArea, areas }: Member): number {
  return loopbackArea ?? areas[0];
}

export function isBorder({ areas }: Member): boolean {
  return areas.length > 1 && areas.includes(0);
}

export function settingsOf(member: Member, area: number): AreaFacts | undefined {
  return processAt(member)?.areas?.find((settings) => settings.area === area);
}

export function areasOf(members: readonly Member[]): number[] {
  return ascending(members.flatMap(({ areas }) => areas));
}

/** Each member that is a border router of the area, with what it announces into it. */
export function bordersOf(members: readonly Member[], area: number) {
  return members.flatMap((member, router) => {
    if (!isBorder(member) || !member.areas.includes(area)) return [];
    const { summaries = true, defaultCost = null } = settingsOf(member, area) ?? {};
    return { router, summaries, defaultCost };
  });
}
