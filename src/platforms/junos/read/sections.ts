// Which parts of a config concern a plan. Trouble anywhere else never stops one.
import { PREFIX } from '../../platform.ts';
import { globMatches, isWildcard, type Path, pattern } from '../syntax/paths.ts';

export const SECTIONS = [
  'system',
  'chassis',
  'interfaces',
  'routing-options',
  'routing-instances',
  'protocols',
  'policy-options',
  'firewall',
  'class-of-service',
  'forwarding-options',
];

/** Read whole on every router. Filters, policies and prefix lists of the operator's matter only where they are used. */
const ALWAYS_READ = [
  'interfaces',
  'protocols ospf',
  'routing-options topologies',
  'routing-options forwarding-table export',
  'routing-options rib :*.inet.0',
  'routing-instances * interface',
  'class-of-service',
  `policy-options policy-statement ${PREFIX}-*`,
  `firewall filter ${PREFIX}-*`,
  `firewall family inet filter ${PREFIX}-*`,
].map(pattern);

const EXCEPT = [
  ...['fxp*', 'me[0-9]*', 'vme', 're[01]:mgmt*', 'traceoptions'].map((port) => `interfaces ${port}`),
  ...['inet6', 'iso', 'mpls'].map((family) => `interfaces * unit * family ${family}`),
  'interfaces lo0 unit * family inet filter',
  'interfaces * description',
  'interfaces * unit * description',
  'protocols ospf traceoptions',
].map(pattern);

/** Whether what is at this path, or beneath it, could change what mtrgen reads. A group's wildcard may match anything. */
export function concernsPlan(path: Path): boolean {
  const overlaps = (shape: Path) =>
    shape.every((word, i) => i >= path.length || isWildcard(path[i]) || globMatches(word, path[i]));
  const within = (shape: Path) => shape.every((word, i) => i < path.length && globMatches(word, path[i]));
  return ALWAYS_READ.some(overlaps) && !EXCEPT.some(within);
}

/** The statement that a path under `groups NAME` stands for. */
export function outsideGroup(path: Path): Path {
  return path[0] === 'groups' ? path.slice(2) : path;
}
