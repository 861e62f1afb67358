import type { SavedConfig } from '../facts.ts';
import { ParseCache } from '../parse-cache.ts';
import type { Platform, Stage, Target } from '../platform.ts';
import { applyCommands, routerAfter } from './change/apply.ts';
import { baselineText } from './change/baseline.ts';
import { change } from './change/change.ts';
import { intendedText } from './change/render.ts';
import { MAX_PATHS } from './read/ecmp.ts';
import { factsOf, stageFactsOf } from './read/facts.ts';
import { spellInterface } from './read/interfaces.ts';
import { automaticCost, DEFAULT_REFERENCE } from './read/ospf.ts';
import { owned } from './read/owned.ts';
import { type Router, readRouter } from './read/router.ts';
import { setLine } from './syntax/paths.ts';

const SECTION = 'system|chassis|groups|interfaces|routing-options|protocols|policy-options|firewall|class-of-service';
const SIGNS = new RegExp(
  [
    `^[ \\t]{0,8}(?:set (?:version|${SECTION}) |(?:(?:inactive|replace|protect): )*(?:${SECTION})[ \\t]*\\{)`,
    '^## Last (?:commit|changed):',
    '^version \\d[\\w.-]*;',
    '^.RANCID-CONTENT-TYPE: jun',
  ].join('|'),
  'm',
);

const routers = new ParseCache<Router>();

function routerOf(config: SavedConfig): Router {
  return routers.get(config, () => readRouter(config.file, config.text));
}

function parse(file: string, text: string): SavedConfig {
  const router = readRouter(file, text);
  const config: SavedConfig = { platform: 'junos', file, text, facts: factsOf(router) };
  routers.set(config, router);
  return config;
}

function advance(config: SavedConfig, commands: string, links: readonly string[]): Stage {
  const router = routerAfter(routerOf(config), commands);
  const { file, text } = router;
  return {
    config: routers.defer({ platform: 'junos', file, text }, router, () => parse(file, text).facts),
    facts: stageFactsOf(router, links),
  };
}

function baseline(target: Target): SavedConfig {
  return parse(`${target.router}.set`, baselineText(target));
}

export const junos: Platform = {
  name: 'junos',
  extension: 'set',
  commandExtension: 'set',
  maxPaths: MAX_PATHS,
  recognises: (text) => SIGNS.test(text),
  parse,
  spellInterface,
  assignInterface: (index) => `ge-0/0/${index}.0`,
  defaultCost: (capacity, reference = DEFAULT_REFERENCE) => automaticCost(reference, capacity),
  baseline,
  render: (target, templates, config) => {
    const assumed = readRouter(`${target.router}.set`, baselineText(target));
    return intendedText(assumed.active, config ? routerOf(config) : assumed, target, templates);
  },
  owned: (config, scope) => owned(routerOf(config), scope),
  statements: (config, other) =>
    routerOf(config)
      .written.without(other && routerOf(other).written)
      ?.statements()
      .map(setLine) ?? [],
  change: (config, target, templates) => change(routerOf(config), target, templates),
  edit: (config, commands) => applyCommands(routerOf(config), commands),
  apply: (config, commands) =>
    commands.trim() ? parse(config.file, applyCommands(routerOf(config), commands)) : config,
  advance,
};
