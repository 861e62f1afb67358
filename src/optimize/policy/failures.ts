import { sweepFailures, type Wanted } from '../../routing/engine/failure-sweep.ts';
import { Loads } from '../../routing/engine/loads.ts';
import { type Metrics, sameMetrics } from '../../routing/graph.ts';
import { worstByMatrix } from '../../routing/matrices.ts';
import { failuresOf, type Problem } from '../problem.ts';
import { cutOffIn } from '../search/cut-off.ts';

/** What a failure does to a set of metrics. */
export interface Failed {
  /** Its place in `failuresOf`. */
  index: number;
  links: number[];
  peaks: Float64Array;
  /** With areas. */
  cutOff?: number[];
}

/** Each of these failures in turn, or all. */
export function failEach(problem: Problem, loads: Loads, chosen?: number[]): Failed[] {
  const failures = failuresOf(problem);
  return (chosen ?? [...failures.keys()]).map((index) => {
    loads.fail(failures[index]);
    const peaks = worstByMatrix(problem, loads.peaks().total);
    const cutOff = problem.graph.areas ? cutOffIn(problem, loads) : undefined;
    loads.undo();
    return { index, links: failures[index], peaks, cutOff };
  });
}

export interface FailureShare extends Wanted {
  metrics: Metrics;
  /** One topology: both classes follow the high metrics. */
  single?: boolean;
  /** It takes every `parts`-th failure, from this one on. */
  part: number;
  parts: number;
}

/** One thread's share of the failures. In one area, it may leave out those that are shown not to be wanted. */
export function failurePeaks(problem: Problem, { metrics, single, part, parts, ...wanted }: FailureShare): Failed[] {
  const failures = failuresOf(problem);
  const chosen = [...failures.keys()].filter((index) => index % parts === part);
  if (problem.graph.areas) return failEach(problem, new Loads(problem, metrics, single), chosen);
  const isShared = single || (!problem.unsteered && sameMetrics(metrics.high, metrics.low));
  const links = chosen.map((index) => failures[index]);
  return sweepFailures(problem, new Loads(problem, metrics, isShared), links, wanted).map(({ index, peaks }) => ({
    index: chosen[index],
    links: links[index],
    peaks,
  }));
}

export function worstForEachMatrix(failures: Failed[]): Failed[] {
  return Array.from(failures[0].peaks, (_, row) => failures.reduce((a, b) => (b.peaks[row] > a.peaks[row] ? b : a)));
}
