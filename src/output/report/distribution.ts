import { percent } from '../../network/wording.ts';
import { largest } from '../../routing/evaluate.ts';
import { BANDS, bandOf, type MapData, type View } from './map-data.ts';

const PLOT = { left: 48, right: 590, top: 12, bottom: 232 };

export const VIEW_NAMES: Record<View, string> = { current: 'Current', single: 'One topology', planned: 'Planned' };

export interface Distribution {
  curves: { view: View; name: string; points: string }[];
  ticks: { y: number; label: string; full: boolean }[];
  bands: { label: string; colour: string; counts: number[] }[];
}

/** Every link direction's utilisation, fullest first, as a curve for each view and as counts by band. */
export function distribution({ arcs }: MapData, views: View[]): Distribution {
  const sorted = views.map((view) => arcs.map(({ states }) => states[view].utilization).sort((a, b) => b - a));
  const peak = Math.max(1, largest(sorted.flat()));
  const step = peak <= 2 ? 0.25 : Math.ceil(peak / 4) / 2;
  const steps = Math.ceil(peak / step);
  const x = (rank: number): string => (PLOT.left + (rank / arcs.length) * (PLOT.right - PLOT.left)).toFixed(1);
  const y = (value: number): number =>
    Number((PLOT.bottom - (value / (steps * step)) * (PLOT.bottom - PLOT.top)).toFixed(1));
  return {
    curves: views.map((view, i) => ({
      view,
      name: VIEW_NAMES[view],
      points: sorted[i].map((value, rank) => `${x(rank + 0.5)},${y(value)}`).join(' '),
    })),
    ticks: Array.from({ length: steps + 1 }, (_, i) => ({
      y: y(i * step),
      label: percent(i * step, 0),
      full: i * step === 1,
    })),
    bands: BANDS.map(({ label, colour }, band) => ({
      label,
      colour,
      counts: sorted.map((values) => values.filter((value) => bandOf(value) === band).length),
    })).reverse(),
  };
}
