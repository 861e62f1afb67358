import { error, InputError } from '../../../network/diagnostics.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Target } from '../../platform.ts';
import { Recent } from '../../recent.ts';
import type { Templates } from '../../templates.ts';
import { readFacts } from '../read/facts.ts';
import { InterfaceReader } from '../read/interfaces.ts';
import { areaIn } from '../read/ospf.ts';
import { treeOf } from '../read/router.ts';
import { addStatement, buildTree, child, children, printStatement, type Statement } from '../syntax/parse.ts';
import { inTypingOrder } from './layout.ts';
import { dropUnusedLabel } from './qos-group.ts';
import { dropUnused } from './references.ts';
import { BARE_SITE, renderSections, type Section, type Site } from './render.ts';
import { copiesFor } from './routes.ts';

function templateFault(templates: Templates, section: Section, message: string): Error {
  const file = templates.overrideOf(`ios/${section}`);
  if (!file) return new Error(`ios/${section}: ${message}`);
  const hint = 'docs/ios.md lists the blocks that a template may hold.';
  return new InputError(error('template', message, { position: { file }, hint }));
}

function unfollowed(statement: Statement): Statement | undefined {
  if (statement.opens === 'other' || statement.opens === 'bgp' || (!statement.opens && statement.children.size > 0))
    return statement;
  return [...statement.children.values()].map(unfollowed).find(Boolean);
}

function readSection(templates: Templates, section: Section, text: string): Statement {
  let root: Statement;
  try {
    const tree = buildTree(
      section,
      text.split('\n').map((line) => ({ text: line.trim() === 'end' ? '' : line })),
    );
    readFacts(tree, new InterfaceReader(tree));
    root = tree.root;
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const [{ message, position }] = cause.diagnostics;
    throw templateFault(
      templates,
      section,
      `Line ${position?.line} of this template's output is not valid: ${message}`,
    );
  }
  const block = unfollowed(root);
  if (block) throw templateFault(templates, section, `mtrgen cannot change or undo a "${block.words[0]}" block`);
  return root;
}

const recent = new Recent<Statement>();

/** Blocks that exist only for the high topology. */
function dropTopology(block: Statement): void {
  for (const each of children(block)) {
    if (/^(family|ospf-family|interface-topology)$/.test(each.opens ?? '')) block.children.delete(each.key);
    else dropTopology(each);
  }
}

function dropAutomaticCosts(root: Statement, { links, high }: Target): void {
  for (const { interface: name, automatic } of links) {
    const block = child(root, `interface ${name}`);
    const topology = child(block, `topology ipv4 unicast ${high.topology}`);
    if (automatic?.low || automatic?.high) block?.children.delete('ip ospf cost');
    if (!automatic?.high || !topology) continue;
    topology.children.delete('ip ospf cost');
    if (topology.children.size === 0) block?.children.delete(topology.key);
  }
}

/** An override from before links had areas of their own would put them all in the loopback's. */
function checkLinkAreas(root: Statement, target: Target, templates: Templates, section: Section): void {
  for (const { interface: name, area = target.area } of target.links) {
    const line = child(child(root, `interface ${name}`), 'ip ospf # area');
    if (!line || areaIn(section, line) === area) continue;
    const message = `This template puts ${target.router} ${name} in another area than ${area}. Within "links", write {{area}} for {{../area}}`;
    throw templateFault(templates, section, message);
  }
}

/**
 * The statements of each template that the target uses. What the target rules out is dropped here and not in the
 * templates, so that no override can write it.
 */
export function readSections(target: Target, templates: Templates, site: Site): Map<Section, Statement> {
  const sections = new Map<Section, Statement>();
  for (const [section, text] of renderSections(target, templates, site)) {
    const root = merge([recent.get(section, text, () => readSection(templates, section, text))]);
    if (target.topologies === 1) dropTopology(root);
    dropAutomaticCosts(root, target);
    checkLinkAreas(root, target, templates, section);
    sections.set(section, root);
  }
  return sections;
}

function copyInto(parent: Statement, from: Statement): void {
  for (const each of from.children.values()) copyInto(addStatement(parent, each, each.line), each);
}

/** One tree, with each block once. */
export function merge(roots: Iterable<Statement>): Statement {
  const { root } = buildTree('', []);
  for (const each of roots) copyInto(root, each);
  // With indentation stripped, a setting that follows a sub-block could land inside it.
  for (const block of root.children.values()) {
    if (block.opens !== 'interface' && block.opens !== 'ospf') continue;
    block.children = new Map([...block.children].sort(([, a], [, b]) => Number(!!a.opens) - Number(!!b.opens)));
  }
  return root;
}

function siteWithRoutes(target: Target, config: SavedConfig): Site {
  const { root } = treeOf(config);
  return { ...BARE_SITE, root, copies: copiesFor({ config, root, target, diagnostics: [] }) };
}

export function render(target: Target, templates: Templates, config?: SavedConfig): string {
  const root = merge(readSections(target, templates, config ? siteWithRoutes(target, config) : BARE_SITE).values());
  dropUnusedLabel(root);
  dropUnused(root, merge([]), false);
  const kind = target.topologies === 1 ? 'OSPF' : 'Multi-topology';
  const header = `! ${kind} config for ${target.router}, written by mtrgen. To deploy it, use the change files.\n`;
  return `${header}${inTypingOrder(root)
    .map((each) => `${printStatement(each).join('\n')}\n!\n`)
    .join('')}end\n`;
}
