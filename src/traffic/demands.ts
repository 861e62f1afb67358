import { type Diagnostic, error, warning } from '../network/diagnostics.ts';
import { nodeNames } from '../network/layout.ts';
import { formatRate, plural } from '../network/wording.ts';
import type { Place } from './tables/table.ts';
import { reaches, type Topology } from './topology.ts';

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
  private readonly names: string[];
  private readonly fromExit = new Tally();
  private readonly repeated = new Tally();
  private readonly cutOff = new Tally();

  constructor(topology: Topology) {
    this.topology = topology;
    this.names = nodeNames(topology);
  }

  add(rates: Float64Array, { from, to, rate, repeated }: Demand, place: () => Place): void {
    if (rate === 0) return;
    const { names } = this;
    const tally = this.tallyOf(from, to, repeated);
    if (from !== to) rates[from * names.length + to] += rate;
    if (!tally) return;
    tally.count++;
    tally.rate += rate;
    tally.first ??= { pair: `${names[from]} to ${from === to ? 'itself' : names[to]}`, place: place() };
  }

  private tallyOf(from: number, to: number, repeated: boolean): Tally | false {
    if (from >= this.topology.routers.length) return this.fromExit;
    if (from === to) return this.toSelf;
    return reaches(this.topology, from, to) ? repeated && this.repeated : this.cutOff;
  }

  /** `repeatFault` is why repeated pairs cannot be added up, if they cannot. */
  findings(repeatFault?: { reason: string; hint: string }): Diagnostic[] {
    const { toSelf, repeated, cutOff, fromExit } = this;
    const findings: Diagnostic[] = [];
    if (fromExit.first) {
      const message = `There is traffic from ${fromExit.first.pair}, but an exit can only receive.${fromExit.others}`;
      const hint = 'Your metrics do not decide where traffic comes in. Give it from the router at which it enters.';
      findings.push(error('from-exit', message, { ...fromExit.first.place, hint }));
    }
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
