import type { InterfaceFacts, SavedConfig } from '../../facts.ts';
import { ParseCache } from '../../parse-cache.ts';
import type { Stage } from '../../platform.ts';
import { children, indexChildren, type SavedTree } from '../syntax/parse.ts';
import { readTree } from '../syntax/saved-tree.ts';
import { deferFacts, readFacts } from './facts.ts';
import { inheritTemplates } from './inherit.ts';
import { InterfaceReader } from './interfaces.ts';
import { interfaceNamed } from './ports.ts';

interface Router {
  tree: SavedTree;
  reader: InterfaceReader;
}

const routers = new ParseCache<Router>();

function routerFrom(tree: SavedTree): Router {
  indexChildren(tree.root);
  for (const process of children(tree.root, 'router ospf #')) indexChildren(process);
  inheritTemplates(tree.root);
  return { tree, reader: new InterfaceReader(tree) };
}

function routerOf(config: SavedConfig): Router {
  return routers.get(config, () => routerFrom(readTree(config.file, config.text)));
}

function configOf(router: Router, read: typeof readFacts): SavedConfig {
  const { tree, reader } = router;
  const config: SavedConfig = { platform: 'ios', file: tree.file, text: tree.text, facts: read(tree, reader) };
  routers.set(config, router);
  return config;
}

export function parse(file: string, text: string): SavedConfig {
  return configOf(routerFrom(readTree(file, text)), readFacts);
}

export function stageOf(tree: SavedTree, links: readonly string[]): Stage {
  const config = configOf(routerFrom(tree), deferFacts);
  const { topologies, classifier } = config.facts;
  const interfaces = links.flatMap((name) => interfaceFactsOf(config, name) ?? []);
  return { config, facts: { interfaces, topologies, classifier } };
}

/** Shared between callers, so not to be changed. */
export function treeOf(config: SavedConfig): SavedTree {
  return routerOf(config).tree;
}

/** Of one interface, without the cost of reading the others after an edit. */
export function interfaceFactsOf(config: SavedConfig, name: string): InterfaceFacts | undefined {
  const { tree, reader } = routerOf(config);
  const block = interfaceNamed(tree.root, name);
  return block && reader.read(block);
}
