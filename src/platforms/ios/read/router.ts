import type { SavedConfig } from '../../facts.ts';
import { readLines } from '../syntax/lines.ts';
import { buildTree, type Tree } from '../syntax/parse.ts';
import { readFacts } from './facts.ts';

const trees = new WeakMap<SavedConfig, Tree>();

export function parse(file: string, text: string): SavedConfig {
  const tree = buildTree(file, readLines(file, text));
  const config: SavedConfig = { platform: 'ios', file, text, facts: readFacts(tree) };
  trees.set(config, tree);
  return config;
}

/** Shared between callers, so not to be changed. */
export function treeOf(config: SavedConfig): Tree {
  return trees.get(config) ?? buildTree(config.file, readLines(config.file, config.text));
}
