import type { Panel } from './table-1.ts';
import { medians } from './trials.ts';

const PANEL = { width: 250, height: 230, gap: 30 };
const MARGIN = { left: 56, top: 74, right: 16, bottom: 50 };
const LOADS = { least: 0.3, most: 0.9, ticks: [0.3, 0.5, 0.7, 0.9] };

// Told apart by marker too, for print and for the colour-blind.
const OURS = '#0072b2';
const PAPER = '#d55e00';

type Point = [x: number, y: number];

const round = (value: number): string => value.toFixed(1);
const pointList = (points: Point[]): string => points.map((point) => point.map(round).join()).join(' ');

function text([x, y]: Point, content: string | number, attributes = 'text-anchor="middle"'): string {
  return `<text x="${round(x)}" y="${round(y)}" ${attributes}>${content}</text>`;
}

function line(points: Point[], colour: string, attributes = 'stroke-width="2"'): string {
  return `<polyline points="${pointList(points)}" fill="none" stroke="${colour}" ${attributes}/>`;
}

function band(points: Point[]): string {
  return `<polygon points="${pointList(points)}" fill="${OURS}" opacity="0.14"/>`;
}

function marker([x, y]: Point, colour: string): string {
  if (colour === OURS) return `<circle cx="${round(x)}" cy="${round(y)}" r="3.5" fill="${colour}"/>`;
  return `<rect x="${round(x - 3)}" y="${round(y - 3)}" width="6" height="6" fill="#fff" stroke="${colour}" stroke-width="1.5"/>`;
}

function series(points: Point[], colour: string, relaxed: boolean, marked = points): string[] {
  if (relaxed) return [line(points, colour, 'stroke-width="1.3" stroke-dasharray="4 3"')];
  return [line(points, colour), ...marked.map((point) => marker(point, colour))];
}

/** Ticks of a logarithmic axis that holds all these values. */
function ratioTicks(values: number[]): number[] {
  const all = [0.001, 0.01, 0.1, 0.3, 0.5, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000];
  const first = all.findLastIndex((tick) => tick <= Math.min(1, ...values) * 1.05);
  return all.slice(first, all.findIndex((tick) => tick >= Math.max(3, ...values)) + 1);
}

function drawPanel({ title, utilizations, ratios, curves }: Panel, column: number, ticks: number[]): string[] {
  const left = MARGIN.left + column * (PANEL.width + PANEL.gap);
  const [least, most] = [ticks[0] / 1.15, ticks[ticks.length - 1]];
  const at = (load: number, ratio: number): Point => [
    left + (PANEL.width * (load - LOADS.least)) / (LOADS.most - LOADS.least),
    MARGIN.top + (PANEL.height * Math.log(most / ratio)) / Math.log(most / least),
  ];
  const along = (values: number[]): Point[] => values.map((value, i) => at(utilizations[i], value));
  const edge = (pick: (...values: number[]) => number): Point[] =>
    along(curves[0].map((networks) => pick(...networks.map(({ low }) => low))));
  const relaxed = curves.length - 1;
  return [
    text([left + PANEL.width / 2, MARGIN.top - 10], title, 'text-anchor="middle" font-weight="bold"'),
    ...ticks.map((tick) => line([at(LOADS.least, tick), at(LOADS.most, tick)], tick === 1 ? '#888' : '#e2e2e2', '')),
    ...(column === 0 ? ticks : []).map((tick) => text([left - 8, at(0, tick)[1] + 4], tick, 'text-anchor="end"')),
    ...LOADS.ticks.map((tick) => text([at(tick, 1)[0], MARGIN.top + PANEL.height + 16], tick)),
    band([...edge(Math.max), ...edge(Math.min).reverse()]),
    ...series(along(ratios[relaxed]), PAPER, true),
    ...series(along(medians(curves[relaxed])), OURS, true),
    ...series(along(ratios[0]), PAPER, false),
    ...series(along(medians(curves[0])), OURS, false),
  ];
}

function legend(): string[] {
  const y = 22;
  const sample = (colour: string, relaxed: boolean) => (x: number) =>
    series(
      [
        [x, y],
        [x + 28, y],
      ],
      colour,
      relaxed,
      [[x + 14, y]],
    );
  const entries: [string, (x: number) => string[]][] = [
    ['Paper', sample(PAPER, false)],
    ['Paper, ε = 30%', sample(PAPER, true)],
    ['mtrgen, median', sample(OURS, false)],
    ['mtrgen, ε = 30%', sample(OURS, true)],
    [
      'mtrgen, all networks',
      (x) => [
        band([
          [x, y - 7],
          [x + 28, y - 7],
          [x + 28, y + 7],
          [x, y + 7],
        ]),
      ],
    ],
  ];
  return entries.flatMap(([label, draw], i) => {
    const x = MARGIN.left + 160 * i;
    return [...draw(x), text([x + 34, y + 4], label, 'text-anchor="start"')];
  });
}

/** R_L against load for each topology, ours beside the paper's. */
export function plot(panels: Panel[]): string {
  const width = MARGIN.left + panels.length * (PANEL.width + PANEL.gap) - PANEL.gap + MARGIN.right;
  const height = MARGIN.top + PANEL.height + MARGIN.bottom;
  const ticks = ratioTicks(
    panels.flatMap(({ ratios, curves }) => [
      ...ratios.flat(),
      ...curves[0].flat().map(({ low }) => low),
      ...medians(curves[curves.length - 1]),
    ]),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="sans-serif" font-size="12" fill="#222">`,
    '<title>Low-priority cost with one topology over that with two, against mean link utilisation</title>',
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...legend(),
    ...panels.flatMap((panel, column) => drawPanel(panel, column, ticks)),
    text([(width + MARGIN.left) / 2, height - 12], 'Mean link utilisation'),
    text(
      [-MARGIN.top - PANEL.height / 2, 16],
      'Low cost, one topology ÷ two',
      'text-anchor="middle" transform="rotate(-90)"',
    ),
    '</svg>\n',
  ].join('\n');
}
