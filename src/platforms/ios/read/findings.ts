import type { Finding, RouterFacts } from '../../facts.ts';
import { child, children, type Statement, type Tree } from '../syntax/parse.ts';
import { baseOf, processesOf } from './ospf.ts';

type Kind = Finding['kind'];

function ofGlobal({ name, words }: Statement): Kind | undefined {
  if (name === 'router bgp') return 'bgp';
  return name === 'ip route' && /^\d/.test(words[2]) ? 'static' : undefined;
}

function ofInterface({ name, words }: Statement): Kind | undefined {
  if (name === 'mpls ip' || name === 'tag-switching ip') return 'mpls';
  return name === 'tunnel mode' && words[2] === 'mpls' ? 'te-tunnel' : undefined;
}

function ofProcess({ name, words }: Statement): Kind | undefined {
  if (name === 'redistribute') return 'redistribution';
  if (name === 'default-information') return 'default-route';
  if (name === 'summary-address') return 'summary';
  if (name === 'mpls ldp autoconfig' || words.join(' ').startsWith('segment-routing')) return 'mpls';
  if (name !== 'area') return undefined;
  if (words[2] === 'range') return 'summary';
  if (words[2] === 'virtual-link') return 'virtual-link';
  return words[2] === 'stub' || words[2] === 'nssa' ? 'stub-area' : undefined;
}

/** The first sign of each kind, in the global routing table. */
export function readFindings(tree: Tree): Finding[] {
  const lines = new Map<Kind, number>();
  const search = (block: Statement | undefined, kindOf: (statement: Statement) => Kind | undefined) => {
    for (const statement of children(block)) {
      const kind = kindOf(statement);
      if (kind && !lines.has(kind)) lines.set(kind, statement.line);
    }
  };
  search(tree.root, ofGlobal);
  for (const block of children(tree.root, 'interface')) {
    if (!child(block, 'shutdown')) search(block, ofInterface);
  }
  for (const process of processesOf(tree)) {
    search(process, ofProcess);
    search(baseOf(process), ofProcess);
  }
  return [...lines].sort((a, b) => a[1] - b[1]).map(([kind, line]) => ({ kind, position: { file: tree.file, line } }));
}

const IGPS = new Map([
  ['isis', 'IS-IS'],
  ['eigrp', 'EIGRP'],
  ['rip', 'RIP'],
  ['ospfv3', 'OSPFv3'],
]);

/** The first process of each. */
export function readOtherIgps({ file, root }: Tree): RouterFacts['otherIgps'] {
  const lines = new Map<string, number>();
  for (const { name, words, line } of children(root)) {
    const igp = name === 'router' ? IGPS.get(words[1]) : name === 'ipv6 router' && words[2] === 'ospf' && 'OSPFv3';
    if (igp && !lines.has(igp)) lines.set(igp, line);
  }
  return [...lines].map(([name, line]) => ({ name, position: { file, line } }));
}
