import type { SavedConfig } from '../../facts.ts';
import { ParseCache } from '../../parse-cache.ts';
import { readLines } from '../syntax/lines.ts';
import { buildTree, type Tree } from '../syntax/parse.ts';
import { readFacts } from './facts.ts';
import { inheritTemplates } from './inherit.ts';

const trees = new ParseCache<Tree>();

function readTree(file: string, text: string): Tree {
  const tree = buildTree(file, readLines(file, text));
  inheritTemplates(tree.root);
  return tree;
}

export function parse(file: string, text: string): SavedConfig {
  const tree = readTree(file, text);
  const config: SavedConfig = { platform: 'ios', file, text, facts: readFacts(tree) };
  trees.set(config, tree);
  return config;
}

/** Shared between callers, so not to be changed. */
export function treeOf(config: SavedConfig): Tree {
  return trees.get(config, () => readTree(config.file, config.text));
}
