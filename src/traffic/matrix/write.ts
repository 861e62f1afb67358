import { nodeNames } from '../../network/layout.ts';
import { CLASSES, type Network } from '../../network/model.ts';

/**
 * The traffic as a file that reads back the same, a period at a time. No cell needs quotes or can pass for a formula,
 * since routers and periods have names that start with a letter or digit and hold no comma or quote.
 */
export function* matrixCsv(network: Network): Generator<string> {
  const series = network.series ?? network.periods;
  const nodes = nodeNames(network);
  const size = nodes.length;
  // A pair that has traffic in any period has a row in each, so that no row seems to be missing.
  const demands: { cells: string; trafficClass: (typeof CLASSES)[number]; pair: number }[] = [];
  for (let pair = 0; pair < size * size; pair++) {
    for (const trafficClass of CLASSES.filter((carried) => series.some((period) => period[carried][pair] > 0))) {
      const cells = `${nodes[Math.floor(pair / size)]},${nodes[pair % size]},${trafficClass}`;
      demands.push({ cells, trafficClass, pair });
    }
  }
  yield `from,to,class,mbps${series.length > 1 ? ',period' : ''}\n`;
  for (const period of demands.length > 0 ? series : []) {
    const end = series.length > 1 ? `,${period.name}\n` : '\n';
    yield demands
      .map(({ cells, trafficClass, pair }) => `${cells},${Number(period[trafficClass][pair].toPrecision(12))}${end}`)
      .join('');
  }
}
