// What a router would never have printed. Messages name no word of the config, since any may be a secret.
import { isIPv4 } from 'node:net';
import { parseArea } from '../../../network/area.ts';
import { MAX_METRIC } from '../../../network/model.ts';
import { unreadable } from '../syntax/tokens.ts';
import type { Node } from '../syntax/tree.ts';
import { parseRate } from './ports.ts';
import { SECTIONS } from './sections.ts';

const ENTRY_NAME = /^(?:all|[a-z][\w/:-]*\.\d+|[a-z][\w/:.-]*\*[\w/:.*-]*|[\d.]+)$/;
const OSPF_KEYWORDS = ['area', 'topology', 'overload', 'reference-bandwidth', 'disable'];
const ENTRY_KEYWORDS = ['metric', 'topology', 'passive', 'disable', 'interface-type'];

/** The CLI completes a keyword as it is typed, but saves it whole. */
function checkSpelling(file: string, node: Node | undefined, keywords: string[]): void {
  for (const { word, line } of node?.nodes ?? []) {
    if (!keywords.includes(word) && keywords.some((keyword) => keyword.startsWith(word))) {
      throw unreadable(file, line, 'A keyword on this line is cut short; the file is incomplete or was typed by hand');
    }
  }
}

export function checkWritten(file: string, root: Node): void {
  checkSpelling(file, root, [...SECTIONS, 'groups', 'apply-groups']);
  const [[, first] = []] = root.children;
  if (![...SECTIONS, 'groups'].some((section) => root.has(section))) {
    throw unreadable(file, first?.line ?? 1, 'This is not a whole Junos config: it has none of the usual sections');
  }
  const foreign = root.at('interfaces', 'ethernet') ?? root.at('interfaces', 'loopback');
  if (foreign) {
    throw unreadable(file, foreign.line, 'This looks like VyOS or EdgeOS', 'mtrgen supports Junos, IOS and BIRD.');
  }
}

function checkNumber(file: string, parent: Node, keyword: string, least: number, most: number): void {
  const node = parent.at(keyword);
  if (!node) return;
  const [[value, child] = ['', node]] = node.children;
  if (!/^\d+$/.test(value) || Number(value) < least || Number(value) > most || child.size > 0) {
    throw unreadable(file, child.line, `"${keyword}" needs one number from ${least} to ${most}`);
  }
}

function checkNamed(file: string, parent: Node, keyword: string): void {
  const node = parent.at(keyword);
  if (node?.size === 0)
    throw unreadable(file, node.line, `"${keyword}" has nothing after it; the file looks incomplete`);
}

function checkArea(file: string, id: string, area: Node): void {
  if (parseArea(id) === null) throw unreadable(file, area.line, 'This is not an OSPF area');
  checkSpelling(file, area, ['interface']);
  checkNamed(file, area, 'interface');
  for (const [name, entry] of area.each('interface')) {
    if (!ENTRY_NAME.test(name) || /[-/]\./.test(name))
      throw unreadable(file, entry.line, 'This is not an interface name');
    checkSpelling(file, entry, ENTRY_KEYWORDS);
    checkNamed(file, entry, 'topology');
    for (const holder of [entry, ...entry.each('topology').map(([, topology]) => topology)]) {
      checkNumber(file, holder, 'metric', 1, MAX_METRIC);
    }
  }
}

function checkOspf(file: string, ospf: Node): void {
  checkSpelling(file, ospf, OSPF_KEYWORDS);
  checkNamed(file, ospf, 'area');
  const reference = ospf.at('reference-bandwidth');
  if (reference && !parseRate(reference.value())) {
    throw unreadable(file, reference.line, '"reference-bandwidth" needs a rate, such as 100g');
  }
  for (const [, topology] of ospf.each('topology')) {
    checkNumber(file, topology, 'topology-id', 0, 127);
    // The router rejects the rest of such a line but keeps its start, so the file does not show what it runs.
    const metric = topology.at('metric');
    if (metric)
      throw unreadable(file, metric.line, 'A metric belongs under an interface; Junos does not take one here');
  }
  for (const [id, area] of ospf.each('area')) checkArea(file, id, area);
}

function checkInet(file: string, inet: Node): void {
  checkSpelling(file, inet, ['address', 'filter']);
  checkNamed(file, inet, 'address');
  checkNamed(file, inet, 'filter');
  for (const [address, { line }] of inet.each('address')) {
    const [, host = ''] = /^([\d.]+)(?:\/(?:[12]?\d|3[0-2]))?$/.exec(address) ?? [];
    if (!isIPv4(host)) throw unreadable(file, line, 'This is not an IPv4 address');
  }
}

export function checkInForce(file: string, root: Node): void {
  checkSpelling(file, root.at('protocols'), ['ospf']);
  const ospf = root.at('protocols', 'ospf');
  if (ospf) checkOspf(file, ospf);
  for (const [name, port] of root.each('interfaces')) {
    if (name.startsWith('interface-')) continue;
    checkSpelling(file, port, ['unit', 'disable']);
    for (const [, unit] of port.each('unit')) {
      const inet = unit.at('family', 'inet');
      if (inet) checkInet(file, inet);
    }
  }
}
