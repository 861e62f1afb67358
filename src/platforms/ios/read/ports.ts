import { mainOf, speedOfType } from '../syntax/interface-names.ts';
import { argument, child, children, type Statement, type Tree } from '../syntax/parse.ts';
import { numberIn } from './ospf.ts';

/** Platforms differ in how many members beyond this they use, and keep the rest on standby. */
const SURELY_ACTIVE = 8;
const DEFAULT_PORT_PRIORITY = 32768;

export function interfaceNamed(root: Statement, name: string): Statement | undefined {
  return child(root, `interface ${name}`);
}

export function vrfOf(block: Statement | undefined): string | null {
  return (child(block, 'vrf forwarding')?.words[2] ?? child(block, 'ip vrf forwarding')?.words[3]) || null;
}

export function isManagementVrf(vrf: string | null): boolean {
  return /^(Mgmt-intf|Mgmt-vrf|mgmtVrf)$/.test(vrf ?? '');
}

/** Member ports by the name of their port-channel. */
export function bundlesOf(root: Statement): Map<string, Statement[]> {
  const bundles = new Map<string, Statement[]>();
  for (const port of children(root, 'interface')) {
    const group = child(port, 'channel-group')?.words[1];
    if (group === undefined) continue;
    const members = bundles.get(`Port-channel${group}`) ?? [];
    members.push(port);
    bundles.set(`Port-channel${group}`, members);
  }
  return bundles;
}

/** The members that carry traffic: none if too few are left, and those that LACP prefers if there are too many. */
function activeMembers(bundle: Statement | undefined, members: Statement[]): Statement[] {
  const live = members.filter((member) => !child(member, 'shutdown'));
  const least = argument(bundle, 'lacp min-bundle') ?? argument(bundle, 'port-channel min-links');
  const priority = (member: Statement) => Number(argument(member, 'lacp port-priority') ?? DEFAULT_PORT_PRIORITY);
  const most = Number(argument(bundle, 'lacp max-bundle')) || undefined;
  return live.length < Number(least) ? [] : live.sort((a, b) => priority(a) - priority(b)).slice(0, most);
}

/** Whether each interface can carry traffic and how fast, which may depend on other interfaces. */
export class Ports {
  /** Shut and standby members included. */
  readonly bundles: Map<string, Statement[]>;
  private readonly tree: Tree;
  private readonly active = new Map<string, Statement[]>();
  private readonly standby = new Set<string>();

  constructor(tree: Tree) {
    this.tree = tree;
    this.bundles = bundlesOf(tree.root);
    for (const [name, members] of this.bundles) this.active.set(name, activeMembers(this.block(name), members));
    for (const primary of children(tree.root, 'interface')) {
      const backup = argument(primary, 'backup interface');
      if (backup && !child(primary, 'shutdown')) this.standby.add(backup);
    }
  }

  isUp(name: string): boolean {
    const idle = (each: string) => child(this.block(each), 'shutdown') || this.standby.has(each);
    return !idle(name) && !idle(mainOf(name)) && this.active.get(mainOf(name))?.length !== 0;
  }

  /** Mbit/s, or null if the config does not show it. */
  speed(name: string): number | null {
    return this.statedSpeed(name) ?? this.bundleSpeed(mainOf(name)) ?? speedOfType(name);
  }

  private block(name: string): Statement | undefined {
    return interfaceNamed(this.tree.root, name);
  }

  /** A subinterface has its main interface's bandwidth unless it states its own. */
  private statedSpeed(name: string): number | null {
    const main = this.block(mainOf(name));
    const inherited = mainOf(name) === name ? undefined : child(main, 'bandwidth inherit');
    const stated = child(this.block(name), 'bandwidth') ?? (inherited?.words[2] ? inherited : child(main, 'bandwidth'));
    if (stated) return numberIn(this.tree.file, stated, 2 ** 32) / 1000;
    // `speed auto 10 100` negotiates the highest of those.
    return Math.max(0, ...(child(main, 'speed')?.words.map(Number).filter(Boolean) ?? [])) || null;
  }

  private bundleSpeed(name: string): number | null {
    const members = this.active.get(name) ?? [];
    if (members.length > SURELY_ACTIVE && !child(this.block(name), 'lacp max-bundle')) return null;
    const speeds = members.map(({ words }) => this.statedSpeed(words[1]) ?? speedOfType(words[1]));
    // Ports of different speeds do not bundle, and the config does not show which are suspended.
    return speeds[0] && new Set(speeds).size === 1 ? speeds[0] * speeds.length : null;
  }
}
