import type { ByClass, Link, PlatformName, StubArea } from '../../network/model.ts';

// What the page's script is given. It is bundled with that script, so it imports nothing else.

export const MAP_WIDTH = 1100;

export const VIEWS = ['current', 'single', 'planned'] as const;
export type View = (typeof VIEWS)[number];

export interface ArcState {
  metric: ByClass<number>;
  load: ByClass<number>;
  utilization: number;
}

export interface MapArc extends Pick<Link, 'area' | 'secondary' | 'down'> {
  from: number;
  to: number;
  interface: string;
  description?: string;
  capacity: number;
  delay: number;
  states: Record<View, ArcState>;
}

/** A router, unless it has a `kind`. */
export interface MapNode {
  name: string;
  description?: string;
  x: number;
  y: number;
  kind?: 'exit' | 'lan';
  area?: number;
  maxPaths?: number;
  platform?: PlatformName;
  /** An exit's routers. */
  members?: number[];
}

export interface MapData {
  height: number;
  /** The routers, then the exits, then the LANs. */
  nodes: MapNode[];
  arcs: MapArc[];
  stubAreas: StubArea[];
}

/** Fuller links are both darker and wider, so that neither colour vision nor a colour printer is needed. */
export const BANDS = [
  { below: 0.25, label: 'under 25%', colour: '#a9bfd0', width: 2 },
  { below: 0.5, label: '25–50%', colour: '#6fa3cc', width: 3 },
  { below: 0.75, label: '50–75%', colour: '#2b74b0', width: 4 },
  { below: 0.9, label: '75–90%', colour: '#e69f00', width: 5.5 },
  { below: 1 + 1e-9, label: '90–100%', colour: '#d1490b', width: 7 },
  { below: Infinity, label: 'overloaded', colour: '#5c0a36', width: 9 },
] as const;

export function bandOf(utilization: number): number {
  return BANDS.findIndex(({ below }) => utilization < below);
}
