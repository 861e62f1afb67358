import type { Command } from 'commander';
import { error, InputError } from '../network/diagnostics.ts';
import type { Metrics } from '../routing/graph.ts';
import {
  addSearchFlags,
  currentOption,
  examples,
  failOption,
  type SearchFlags,
  searchOptions,
  topologiesOption,
} from './options.ts';
import { withProgress } from './progress.ts';
import { painter, print, printDiagnostics } from './terminal.ts';

interface Flags extends SearchFlags {
  current?: string;
  topologies?: 1 | 2;
  plan?: string;
  fail?: string[];
  json?: boolean;
}

async function paths(file: string, from: string, to: string, flags: Flags): Promise<void> {
  const { loadInventory } = await import('../inventory/load.ts');
  const { optimize } = await import('../optimize/optimize.ts');
  const { problemOf } = await import('../optimize/problem.ts');
  const { findDestination, findElements, findRouter } = await import('../plan/elements.ts');
  const { tracePaths } = await import('../plan/paths.ts');
  const { storedMetrics } = await import('../plan/stored-metrics.ts');
  const { pathsSummary } = await import('../output/summary-paths.ts');
  const { classifiesLinksOnly, lacksEdge } = await import('../plan/first-hop.ts');

  const { network, configs, diagnostics } = loadInventory(file, {
    current: flags.current,
    topologies: flags.topologies,
  });
  const [source, destination] = [findRouter(network, from), findDestination(network, to)];
  if (source === destination) throw new InputError(error('same-router', `FROM and TO are both "${from}"`));
  const failed = findElements(network, flags.fail ?? []);
  const problem = problemOf(network);
  const metrics =
    flags.plan === undefined
      ? (
          await withProgress((onProgress) =>
            optimize(problem, { ...searchOptions(flags), paper: network.paper, onProgress }),
          )
        ).metrics
      : storedMetrics(flags.plan, network);
  // A router with no saved config is taken to get its edge interfaces before a push.
  const config = configs.get(network.routers[source].name);
  const lacks = lacksEdge(network)[source];
  const trace = (set: Metrics, unclassified: boolean) =>
    tracePaths(network, set, source, destination, { failed, unclassified });
  const result = {
    from,
    to,
    failed: failed.map(({ name }) => name),
    current: trace(problem.current, !!config && classifiesLinksOnly(network, source, config)),
    planned: trace(metrics, lacks && !!config),
    edge: lacks ? (config ? ('missing' as const) : ('assumed' as const)) : null,
  };
  print(flags.json ? JSON.stringify(result, null, 2) : pathsSummary(result, painter(process.stdout)));
  printDiagnostics(diagnostics);
}

export function addPaths(program: Command): void {
  const command = program
    .command('paths')
    .description("show each class's paths, shares and delay between two routers, now and as planned")
    .argument('<INVENTORY>', 'the network and its traffic, in YAML')
    .argument('<FROM>', 'the router where the traffic enters')
    .argument('<TO>', 'the router where it leaves, or an exit')
    .addOption(currentOption())
    .addOption(topologiesOption())
    .option('--plan <DIR>', 'take the planned metrics from this plan folder, and do not search')
    .addOption(failOption());
  addSearchFlags(command)
    .option('--json', 'print the paths as JSON')
    .addHelpText(
      'after',
      examples('paths network.yaml nyc dal', 'paths network.yaml nyc dal --plan out/network --fail nyc:chi'),
    )
    .action(paths);
}
