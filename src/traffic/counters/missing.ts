import { listOf, plural } from '../../network/wording.ts';
import { egressAt, ingressAt } from '../estimate/routes.ts';
import { nodeName, portAt, type Setting } from './setting.ts';

const LINK_HINT =
  'Add them, or name the links\' interfaces in the inventory, as in "endpoints: [a:xe-0/0/0, b:xe-0/0/1]".';
const EDGE_HINT = 'Add the counters of interfaces that are on no link. For a router with none, add one that reads 0.';

/** Names the links and edges that have no figure, and the link ends that have no counters. */
export function reportMissing(setting: Setting, isKnown: (counter: number) => boolean): void {
  const { graph, collector, wiring, where, namedAt } = setting;
  const report = (kind: string, message: string, hint: string) =>
    collector.findings.warn('counter-missing', kind, 'period', message, { position: namedAt }, hint);
  const arcs = [...graph.from.keys()];

  const unknown = arcs.filter((arc) => !isKnown(arc));
  if (unknown.length > 0) {
    const names = unknown.map((arc) => `${nodeName(setting, graph.from[arc])} to ${nodeName(setting, graph.to[arc])}`);
    report(
      'link',
      `Neither end counts the traffic from ${listOf(names)}${where}. It is estimated from the other counters.`,
      LINK_HINT,
    );
  }
  const halves = arcs.filter((arc) => isKnown(arc) && wiring[graph.from[arc]]?.links.get(arc)?.length === 0);
  if (halves.length > 0) {
    const names = listOf(halves.map((arc) => portAt(setting, arc).name));
    report('end', `There are no counters for ${names}. Those at the far end are used.`, LINK_HINT);
  }
  const edgeless = [...wiring.keys()].filter(
    (router) => ![ingressAt, egressAt].every((at) => isKnown(at(graph, router))),
  );
  if (edgeless.length > 0) {
    const names = listOf(edgeless.map((router) => nodeName(setting, router)));
    report(
      'edge',
      `The edge traffic of ${plural(edgeless.length, 'router')} is not measured${where}: ${names}. It is estimated from the links.`,
      EDGE_HINT,
    );
  }
}
