import { type ByClass, CLASSES } from '../network/model.ts';
import { percent } from '../network/wording.ts';
import type { Path, PathSet } from '../plan/paths.ts';
import { joinSections, type Paint, textTable } from './text-table.ts';

export interface PairPaths {
  from: string;
  to: string;
  failed: string[];
  current: ByClass<PathSet>;
  planned: ByClass<PathSet>;
  /** The first router lists no edge interface: `planned` shows the effect, or, with no saved config, assumes one. */
  edge: 'missing' | 'assumed' | null;
}

/** Paths over parallel links visit the same routers, so they are told apart by interface. */
function route(path: Path, all: Path[]): string {
  const parallel = (hop: number): boolean =>
    all.some(({ routers, interfaces }) => {
      const at = routers.indexOf(path.routers[hop]);
      return at >= 0 && routers[at + 1] === path.routers[hop + 1] && interfaces[at] !== path.interfaces[hop];
    });
  const hops = path.routers.map((router, hop) => {
    const lan = path.lans?.[hop];
    return lan ? `${router} → (${lan})` : parallel(hop) ? `${router} [${path.interfaces[hop]}]` : router;
  });
  return hops.join(' → ') + (path.lost ? ', where it is lost' : '');
}

function describe(when: string, { distance, byDefault, delay, paths, unlisted }: PathSet, paint: Paint): string[] {
  if (delay === null) return [`  ${when}: ${paint('red', 'no path')}`];
  const rows = paths.map((path) => [
    `  ${percent(path.share)}`,
    `${path.delay.toFixed(2)} ms`,
    `fullest link ${percent(path.utilization, 0)}`,
    route(path, paths),
  ]);
  return [
    `  ${when}: metric ${Number(distance?.toFixed(2))}${byDefault ? ' (default route)' : ''}, mean delay ${delay.toFixed(2)} ms`,
    ...textTable(rows, 'rrll', paint),
    ...(unlisted > 1e-9 ? [`    ${percent(unlisted)} on further paths`] : []),
  ];
}

export function pathsSummary({ from, to, failed, current, planned, edge }: PairPaths, paint: Paint): string {
  const down = failed.length > 0 ? `, with ${failed.join(', ')} down` : '';
  const notes = {
    missing: `  ${from} has no edge interface, so the first hop follows the low metrics.`,
    assumed: `  This needs an edge interface on ${from}. Without one, the first hop follows the low metrics.`,
  };
  return joinSections(
    CLASSES.map((trafficClass) => [
      paint('bold', `${from} to ${to}, ${trafficClass} priority${down}`),
      ...describe('now', current[trafficClass], paint),
      ...describe('planned', planned[trafficClass], paint),
      ...(edge && trafficClass === 'high' ? [notes[edge]] : []),
    ]),
  );
}
