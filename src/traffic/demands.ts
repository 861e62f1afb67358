import { type Diagnostic, error, warning } from '../network/diagnostics.ts';
import { formatRate, plural } from '../network/wording.ts';
import type { Place } from './tables/table.ts';
import type { Topology } from './topology.ts';

/** Entries of one kind, reported once: at the first, with their number. */
class Tally {
  count = 0;
  rate = 0;
  first: { pair: string; place: Place } | undefined;

  get others(): string {
    return this.count > 1 ? ` The same goes for ${plural(this.count - 1, 'more entry', 'more entries')}.` : '';
  }
}

export interface Demand {
  from: number;
  to: number;
  rate: number;
  /** The pair has been given before, and should not have been. */
  repeated: boolean;
}

/** Adds demands to matrices, and finds those that cannot be meant. */
export class Demands {
  readonly toSelf = new Tally();
  private readonly topology: Topology;
  private readonly repeated = new Tally();
  private readonly cutOff = new Tally();

  constructor(topology: Topology) {
    this.topology = topology;
  }

  add(rates: Float64Array, { from, to, rate, repeated }: Demand, place: () => Place): void {
    if (rate === 0) return;
    const { routers, parts } = this.topology;
    const tally = from === to ? this.toSelf : parts[from] !== parts[to] ? this.cutOff : repeated && this.repeated;
    if (from !== to) rates[from * routers.length + to] += rate;
    if (!tally) return;
    tally.count++;
    tally.rate += rate;
    tally.first ??= { pair: `${routers[from].name} to ${from === to ? 'itself' : routers[to].name}`, place: place() };
  }

  /** `repeatFault` is why repeated pairs cannot be added up, if they cannot. */
  findings(repeatFault?: { reason: string; hint: string }): Diagnostic[] {
    const { toSelf, repeated, cutOff } = this;
    const findings: Diagnostic[] = [];
    if (cutOff.first) {
      const message = `There is traffic from ${cutOff.first.pair}, but no path.${cutOff.others}`;
      findings.push(
        error('no-path', message, { ...cutOff.first.place, hint: 'Add the missing link, or remove the traffic.' }),
      );
    }
    if (toSelf.first) {
      const message = `Traffic from ${toSelf.first.pair} crosses no link and is left out.${toSelf.others}`;
      findings.push(
        warning('self-traffic', message, { ...toSelf.first.place, hint: `That is ${formatRate(toSelf.rate)} in all.` }),
      );
    }
    if (repeated.first) {
      const { pair, place } = repeated.first;
      const [make, outcome, hint] = repeatFault
        ? [error, repeatFault.reason, repeatFault.hint]
        : [warning, 'and the duplicates are added up', 'Remove the entry if it is a copy.'];
      const message = `Traffic from ${pair} is given more than once, ${outcome}.${repeated.others}`;
      findings.push(make('duplicate-demand', message, { ...place, hint }));
    }
    return findings;
  }
}
