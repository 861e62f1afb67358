import { type Diagnostic, error } from '../network/diagnostics.ts';
import { CLASSES } from '../network/model.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Platform, Scope, Target, TargetLink } from '../platforms/platform.ts';
import { classifiesOn } from './stages.ts';
import { ospfOf } from './starting-state.ts';

function metricShortfall(
  config: SavedConfig,
  link: TargetLink,
  { high, deploy, topologies }: Target,
): string | undefined {
  const ospf = ospfOf(config, link);
  const highCost = ospf?.topologyCosts.get(high.topology);
  // Before the topology stage, a link may be outside the high topology, or not yet in OSPF.
  if (!deploy && highCost === undefined) return undefined;
  const isRight = {
    low: link.automatic?.low ? ospf?.costGuessed : ospf?.cost === link.metric.low,
    high: link.automatic?.high ? ospf?.automatic?.topologies.includes(high.topology) : highCost === link.metric.high,
  };
  const wrong = (topologies === 1 ? (['low'] as const) : CLASSES).find((trafficClass) => !isRight[trafficClass]);
  if (!wrong) return undefined;
  const found = (wrong === 'low' ? ospf?.cost : highCost) ?? 'none';
  const wanted = link.automatic?.[wrong] ? 'the automatic one' : link.metric[wrong];
  return `${link.interface} has the ${wrong} metric ${found}, not ${wanted}`;
}

/** How a parsed config falls short of a target, if it does. */
export function shortfall(config: SavedConfig, target: Target): string | undefined {
  const { links, high, scope, classify, deploy } = target;
  const { topologies, classifier } = config.facts;
  const kept = target.topologies === 1 ? undefined : high.topology;
  if (deploy && kept && !topologies.some(({ name, mtId }) => name === kept && mtId === high.mtId)) {
    return `it has no topology ${kept} with MT-ID ${high.mtId}`;
  }
  const leftover = topologies.find(({ name }) => name !== kept && scope.topologies.includes(name));
  if (deploy && leftover) return `it still has the topology ${leftover.name}`;
  const wrongMetric = links.map((link) => metricShortfall(config, link, target)).find(Boolean);
  if (wrongMetric) return wrongMetric;
  if (!classify) return classifier ? 'it classifies too early' : undefined;
  const trusted = [...scope.links, ...scope.edge];
  if (!classifier) return trusted.length > 0 ? 'it does not classify' : undefined;
  if (classifier.topology !== high.topology || String(classifier.dscp) !== String(high.dscp))
    return 'it classifies other traffic';
  const missed = trusted.find((name) => !classifiesOn(classifier, name));
  return missed && `it does not classify on ${missed}`;
}

/** Most rollbacks give back the very same text, which then need not be read again. */
export function restores(
  platform: Platform,
  after: SavedConfig,
  undo: string,
  before: SavedConfig,
  scope: Scope,
): boolean {
  if (platform.edit?.(after, undo) === before.text) return true;
  return platform.owned(platform.apply(after, undo), scope).join('\n') === platform.owned(before, scope).join('\n');
}

/** Points at the router's topology, if it has one: damage that the reader cannot see is most likely to matter there. */
export function selfCheckFault(router: string, { file, facts }: SavedConfig, what: string, reason: string): Diagnostic {
  return error('self-check', `The ${what} for ${router} fails mtrgen's own check: ${reason}`, {
    position: facts.topologies[0]?.position ?? { file, line: 1 },
    hint: 'No plan was written. If the saved config was edited or damaged, save it again. If you passed --templates, compare yours with the ones that ship. Otherwise please report this as a bug.',
  });
}
