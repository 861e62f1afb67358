import { type Diagnostic, warning } from '../../network/diagnostics.ts';
import { nodeNames, segmentsOf } from '../../network/layout.ts';
import type { ByClass, Measurement, Period } from '../../network/model.ts';
import { formatRate, listOf, percent } from '../../network/wording.ts';
import { indexOfLargest } from '../series.ts';
import type { Topology } from '../topology.ts';
import { bothClasses } from './estimator.ts';
import { misfitOf } from './misfit.ts';
import { type Routes, unbuiltLinks } from './routes.ts';

/** Counters leave out preamble and gaps between frames, so a full link reads a little under its capacity. */
const FULL = 0.97;
/** Well above what 2% of noise on each counter leaves. */
const POOR_FIT = { share: 0.05, ofCapacity: 0.1 };
const POOR_MATRIX = { share: 0.1, ofCapacity: 0.1 };

function arcNamer(topology: Topology): (arc: number) => string {
  const [names, segments] = [nodeNames(topology), segmentsOf(topology)];
  return (arc) => [arc & 1, 1 - (arc & 1)].map((side) => names[segments[arc >> 1].nodes[side]]).join(' to ');
}

/** Says how much of the estimate goes to exits, which the counters leave open. */
export function reviewExits(topology: Topology, periods: Period[]): Diagnostic[] {
  const { routers, exits } = topology;
  if (exits.length === 0) return [];
  const nodes = nodeNames(topology).length;
  const amounts = exits.map(({ name }, exit) => {
    const sentIn = ({ high, low }: Period): number =>
      routers.reduce((sum, _, from) => {
        const pair = from * nodes + routers.length + exit;
        return sum + high[pair] + low[pair];
      }, 0);
    return `${formatRate(Math.max(...periods.map(sentIn)))} to ${name}`;
  });
  const message = `Counters cannot tell traffic to an exit, which moves with the metrics, from traffic that must leave at one of its routers. The estimate sends ${periods.length > 1 ? 'up to ' : ''}${listOf(amounts)}.`;
  const hint =
    'The guards also hold on matrices with as much of it as the counters allow, and with next to none. A matrix or flow export that names the exit would settle it.';
  return [warning('exit-estimate', message, { position: exits[0].position, hint })];
}

/** Links whose counters say something other than how much traffic wants to cross them. */
export function reviewLinks(topology: Topology, measurements: Measurement[]): Diagnostic[] {
  const links = segmentsOf(topology);
  const totals = measurements.map(bothClasses);
  const arcs = Array.from({ length: 2 * links.length }, (_, arc) => arc);
  const full = arcs.filter((arc) => totals.some((total) => total[arc] >= FULL * links[arc >> 1].capacity));
  const unbuilt = new Set(unbuiltLinks(topology.routers, links));
  const idle = arcs.filter(
    (arc) =>
      arc % 2 === 0 &&
      !unbuilt.has(arc >> 1) &&
      !links[arc >> 1].drained &&
      totals.every((total) => total[arc] === 0 && total[arc + 1] === 0),
  );
  const report = (code: string, found: number[], message: (names: string) => string, hint: string) => {
    if (found.length === 0) return [];
    const names = listOf(found.map(arcNamer(topology)));
    return [warning(code, message(names), { position: links[found[0] >> 1].position, hint })];
  };
  return [
    ...report(
      'full-link',
      full,
      (names) => `The counters show a full link from ${names}, which hides the demand that it drops or slows.`,
      'More traffic than is estimated will come once there is room. Allow for it with "growth", and measure again after the push.',
    ),
    ...report(
      'idle-link',
      idle,
      (names) => `The counters show no traffic either way on the link from ${names}.`,
      'If it is down, take it out of the inventory: a plan may send traffic over it.',
    ),
  ];
}

/**
 * How well matrices explain the counters of their periods: a phrase for the record of the reading, and a warning if one
 * does so poorly. `given` ones come from the inventory, the others from these counters.
 */
export function reviewFit(
  topology: Topology,
  routes: ByClass<Routes>,
  pairs: [Period, Measurement][],
  { given, growth }: { given: boolean; growth: number },
): { phrase: string; diagnostics: Diagnostic[] } {
  const misfits = pairs.map(([period, measurement]) => misfitOf(routes, period, measurement, growth));
  const limit = given ? POOR_MATRIX : POOR_FIT;
  const excess = misfits.map(({ share, worst }) =>
    Math.max(share / limit.share, (worst?.ofCapacity ?? 0) / limit.ofCapacity),
  );
  const index = indexOfLargest(excess);
  const { share, worst } = misfits[index];
  const subject = given ? 'the given matrix' : 'the estimate';
  if (!worst) return { phrase: `no link counter to test ${subject} by`, diagnostics: [] };
  const where = pairs.length > 1 ? ` in period "${pairs[index][1].name}", the worst` : '';
  const phrase = `${subject} misses the link counters by ${percent(share)}${where}`;
  if (excess[index] <= 1) return { phrase, diagnostics: [] };
  const message = `T${phrase.slice(1)}. From ${arcNamer(topology)(worst.arc)} it has ${formatRate(worst.modelled)}, and the counters ${formatRate(worst.measured)}.`;
  const hint = given
    ? 'The plan is made on the matrix. Mend it, or remove it to plan on an estimate from the counters.'
    : 'Traffic may not follow the metrics in the inventory: look for a link that is down, tunnels, or counters from before a change.';
  const { position } = segmentsOf(topology)[worst.arc >> 1];
  return { phrase, diagnostics: [warning(given ? 'matrix-misfit' : 'counter-misfit', message, { position, hint })] };
}
