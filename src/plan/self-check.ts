import { type Diagnostic, error } from '../network/diagnostics.ts';
import { CLASSES } from '../network/model.ts';
import { ospfOn, type SavedConfig, type StageFacts } from '../platforms/facts.ts';
import type { Platform, Scope, Stage, Target, TargetLink } from '../platforms/platform.ts';
import { classifiesOn } from './stages.ts';

function metricShortfall(
  { interfaces }: StageFacts,
  link: TargetLink,
  { high, deploy, topologies }: Target,
): string | undefined {
  const ospf = ospfOn(
    interfaces.find(({ name }) => name === link.interface),
    link.address,
  );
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
export function shortfall(facts: StageFacts, target: Target): string | undefined {
  const { links, high, scope, classify, deploy } = target;
  const { topologies, classifier } = facts;
  const kept = target.topologies === 1 ? undefined : high.topology;
  if (deploy && kept && !topologies.some(({ name, mtId }) => name === kept && mtId === high.mtId)) {
    return `it has no topology ${kept} with MT-ID ${high.mtId}`;
  }
  const leftover = topologies.find(({ name }) => name !== kept && scope.topologies.includes(name));
  if (deploy && leftover) return `it still has the topology ${leftover.name}`;
  const wrongMetric = links.map((link) => metricShortfall(facts, link, target)).find(Boolean);
  if (wrongMetric) return wrongMetric;
  if (!classify) return classifier ? 'it classifies too early' : undefined;
  const trusted = [...scope.links, ...scope.edge];
  if (!classifier) return trusted.length > 0 ? 'it does not classify' : undefined;
  if (classifier.topology !== high.topology || String(classifier.dscp) !== String(high.dscp))
    return 'it classifies other traffic';
  const missed = trusted.find((name) => !classifiesOn(classifier, name));
  return missed && `it does not classify on ${missed}`;
}

export function advance(platform: Platform, before: SavedConfig, commands: string, { links }: Scope): Stage {
  if (platform.advance) return platform.advance(before, commands, links);
  const config = platform.apply(before, commands);
  return { config, facts: config.facts };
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
  const restored = advance(platform, after, undo, scope).config;
  return platform.owned(restored, scope).join('\n') === platform.owned(before, scope).join('\n');
}

/** Points at the router's topology, if it has one: damage that the reader cannot see is most likely to matter there. */
export function selfCheckFault(router: string, { file, facts }: SavedConfig, what: string, reason: string): Diagnostic {
  return error('self-check', `The ${what} for ${router} fails mtrgen's own check: ${reason}`, {
    position: facts.topologies[0]?.position ?? { file, line: 1 },
    hint: 'No plan was written. If the saved config was edited or damaged, save it again. If you passed --templates, compare yours with the ones that ship. Otherwise please report this as a bug.',
  });
}
