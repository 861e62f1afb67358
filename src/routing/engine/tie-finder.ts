import type { Adjacencies } from '../adjacencies.ts';
import type { Areas } from '../areas.ts';
import { DOWN, UNREACHABLE } from '../mesh.ts';
import type { Paths } from './paths.ts';

/**
 * Finds the BIRD routers that have a way onto a LAN through another router as long as their own port. Only these can
 * drop a next hop (see `keptByBird`), to whatever destination, and they are few.
 */
export class TieFinder {
  /** Their vertices, and 1 for each of them. */
  readonly tied: number[] = [];
  readonly isTied: Uint8Array;

  private readonly areas: Areas;
  private readonly paths: Paths;
  private readonly metric: Int32Array;
  /** Per arc of the areas: the port that it leaves by. */
  private readonly port: Int32Array;
  private readonly candidates: number[];
  /** Per vertex: its distance from the one in hand. */
  private readonly distance: Int32Array;
  private readonly queue: number[] = [];

  constructor(areas: Areas, { port }: Adjacencies, paths: Paths, metric: Int32Array) {
    this.areas = areas;
    this.paths = paths;
    this.metric = metric;
    this.port = areas.hop.map((hop) => port[hop]);
    this.candidates = areas.vertices.filter((_, router) => areas.birdOnLan[router] === 1).flat();
    this.isTied = new Uint8Array(areas.nodes);
    this.distance = new Int32Array(areas.nodes).fill(UNREACHABLE);
  }

  /** For the lengths now in force. */
  update(): void {
    this.tied.length = 0;
    for (const vertex of this.candidates) {
      this.isTied[vertex] = Number(this.hasTie(vertex));
      if (this.isTied[vertex] === 1) this.tied.push(vertex);
    }
  }

  /** How much more an arc's port costs than the neighbour's on the same LAN, or 0. A port fails one way at a time. */
  private spare(arc: number): number {
    const theirs = this.metric[this.port[arc ^ 1]];
    return this.areas.lan[arc] < 0 || theirs === DOWN ? 0 : this.metric[this.port[arc]] - theirs;
  }

  private hasTie(start: number): boolean {
    const { paths, distance, queue } = this;
    const { first, out, to } = this.areas;
    // No router further away than this gets onto a LAN within the length of the start's port.
    let reach = 0;
    for (let i = first[start]; i < first[start + 1]; i++) reach = Math.max(reach, this.spare(out[i]));
    queue.length = 0;
    queue.push(start);
    distance[start] = 0;
    for (const node of queue) {
      paths.work += 2 * (first[node + 1] - first[node]);
      for (let i = first[node]; i < first[node + 1]; i++) {
        const through = distance[node] + paths.lengthOf(out[i]);
        if (through > reach || through >= distance[to[out[i]]]) continue;
        distance[to[out[i]]] = through;
        queue.push(to[out[i]]);
      }
    }
    let found = false;
    for (let i = first[start]; i < first[start + 1]; i++) found ||= distance[to[out[i]]] === this.spare(out[i]);
    for (const node of queue) distance[node] = UNREACHABLE;
    return found;
  }
}
