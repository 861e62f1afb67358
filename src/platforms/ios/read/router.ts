import type { SavedConfig } from '../../facts.ts';
import { ParseCache } from '../../parse-cache.ts';
import type { Stage } from '../../platform.ts';
import { joinLines, readLines } from '../syntax/lines.ts';
import { buildTree, type SavedTree } from '../syntax/parse.ts';
import { readFacts } from './facts.ts';
import { inheritTemplates } from './inherit.ts';

const trees = new ParseCache<SavedTree>();

function readTree(file: string, text: string): SavedTree {
  const lines = readLines(file, text);
  const tree = buildTree(file, lines);
  inheritTemplates(tree.root);
  return { ...tree, lines };
}

export function parse(file: string, text: string): SavedConfig {
  const tree = readTree(file, text);
  const config: SavedConfig = { platform: 'ios', file, text, facts: readFacts(tree) };
  trees.set(config, tree);
  return config;
}

export function stageOf(tree: SavedTree): Stage {
  inheritTemplates(tree.root);
  const config: SavedConfig = { platform: 'ios', file: tree.file, text: joinLines(tree.lines), facts: readFacts(tree) };
  trees.set(config, tree);
  return { config, facts: config.facts };
}

/** Shared between callers, so not to be changed. */
export function treeOf(config: SavedConfig): SavedTree {
  return trees.get(config, () => readTree(config.file, config.text));
}
