import { CLASSES } from '../network/model.ts';
import { evaluationsIn } from '../routing/work.ts';
import type { Depth } from './depth.ts';
import type { Routing } from './failures.ts';
import type { Threads } from './threads/threads.ts';
import type { MetricMove } from './types.ts';

/** Enough for every change of about 100 routers. */
const WORK = 4e7;
const FEWEST = 10;

/** For each changed metric, the traffic that it moves; on a large network, for those whose arcs' loads change most. */
export function explainChanges(
  threads: Threads,
  names: string[],
  { current, planned }: { current: Routing; planned: Routing },
  { share }: Depth,
): () => MetricMove[] {
  const most = Math.floor(share * Math.max(FEWEST, evaluationsIn(WORK, threads.model) / 2));
  const jobs = CLASSES.flatMap((trafficClass) => {
    const [from, to] = [current.metrics[trafficClass], planned.metrics[trafficClass]];
    const shift = (arc: number): number =>
      Math.abs(planned.intact.load[trafficClass][arc] - current.intact.load[trafficClass][arc]);
    const arcs = [...to.keys()]
      .filter((arc) => to[arc] !== from[arc])
      .sort((a, b) => shift(b) - shift(a))
      .slice(0, most)
      .sort((a, b) => a - b);
    if (arcs.length === 0) return [];
    return threads.start('explainClass', { trafficClass, arcs, current: from, planned: to, names });
  });
  return () => jobs.flatMap((output) => output());
}
