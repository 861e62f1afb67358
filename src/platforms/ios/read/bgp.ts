// BGP in the global table, in the usual form or under `scope global`.
import type { BgpNeighbour, InterfaceFacts } from '../../facts.ts';
import { parseQuad } from '../syntax/addresses.ts';
import { abbreviates } from '../syntax/grammar.ts';
import { spellIfKnown } from '../syntax/interface-names.ts';
import { child, children, type Statement, type Tree } from '../syntax/parse.ts';

/** A line about a neighbour, from the keyword on, be it its own, its peer group's or a template's. */
interface Setting {
  words: string[];
  statement: Statement;
}

export interface Peer {
  /** Its address, or the peer group of a range. */
  name: string;
  /** By precedence. */
  settings: Setting[];
  facts: BgpNeighbour;
}

/** The words after a keyword, unless the line that decides is a `no`. */
export function settingOf(settings: Setting[], keyword: string): string[] | undefined {
  const found = settings.find(({ words }) => words[0]?.length >= 3 && abbreviates(words[0], keyword));
  return found && !found.statement.negated ? found.words.slice(1) : undefined;
}

/** An AS number may be written as two halves (RFC 5396). */
function asNumber(word: string | undefined): number {
  return (word ?? 'none').split('.').reduce((sum, half) => sum * 65536 + Number(half), 0);
}

export class Bgp {
  readonly process: Statement | undefined;
  /** The lines of the default topology and of the sessions, `no` lines included. */
  readonly lines: Statement[];
  /** The sessions that carry IPv4 unicast. */
  readonly peers: Peer[];
  private readonly tree: Tree;
  private readonly interfaces: Map<string, InterfaceFacts>;
  private readonly scopes: (Statement | undefined)[];
  /** The `bgp` lines. */
  private readonly general: Statement[];
  private readonly byName = new Map<string, Statement[]>();
  private routeMaps: Map<string, boolean> | undefined;

  constructor(tree: Tree, interfaces: InterfaceFacts[]) {
    this.tree = tree;
    [this.process] = children(tree.root, 'router bgp');
    this.interfaces = new Map(this.process && interfaces.map((each) => [each.name, each]));
    this.scopes = [this.process, child(this.process, 'scope global')];
    const families = this.scopes.map((scope) => child(scope, 'address-family ipv4'));
    const blocks = [...this.scopes, ...families, ...families.map((family) => child(family, 'topology base'))];
    this.lines = blocks.flatMap((block) => [...(block?.children.values() ?? [])]);
    this.general = this.lines.filter(({ name }) => name === 'bgp');
    for (const line of this.lines.filter(({ name }) => name === 'neighbor')) {
      this.byName.set(line.words[1], [line, ...(this.byName.get(line.words[1]) ?? [])]);
    }
    const listed = [...this.byName].flatMap(([name, lines]) =>
      parseQuad(name) !== null || name?.includes(':') ? this.peer(name, lines[lines.length - 1]) : [],
    );
    const ranges = this.stated('listen range').flatMap((line) => this.peer(line.words[5], line));
    this.peers = [...listed, ...ranges];
  }

  /** The block of a topology other than the default one. */
  topology(name: string): Statement | undefined {
    return child(child(this.scopes[1], 'address-family ipv4'), `topology ${name}`);
  }

  private stated(keywords: string, negated = false): Statement[] {
    return this.general.filter((line) => line.negated === negated && `${line.key} `.startsWith(`bgp ${keywords} `));
  }

  /** Of several policy templates, the one with the highest sequence number wins. */
  private withInherited(own: Setting[], seen: Set<Statement>): Setting[] {
    const inherited = own
      .filter(({ words, statement }) => words[0] === 'inherit' && !statement.negated)
      .sort((a, b) => Number(b.words[3] ?? 0) - Number(a.words[3] ?? 0))
      .flatMap(({ words }) => this.scopes.flatMap((scope) => child(scope, `template ${words[1]} ${words[2]}`) ?? []))
      .flatMap((template) => {
        if (seen.has(template)) return [];
        const lines = [...template.children.values()].map((statement) => ({ words: statement.words, statement }));
        return this.withInherited(lines, seen.add(template));
      });
    return [...own, ...inherited];
  }

  private settingsOf(name: string | undefined): Setting[] {
    const own = (this.byName.get(name ?? '') ?? []).map((statement) => ({
      words: statement.words.slice(2),
      statement,
    }));
    return this.withInherited(own, new Set());
  }

  private peer(name: string, { line }: Statement): Peer[] {
    const own = this.settingsOf(name);
    const settings = [...own, ...this.settingsOf(settingOf(own, 'peer-group')?.[0])];
    if (!this.isActive(name, settings) || settingOf(settings, 'shutdown')) return [];
    const source = spellIfKnown(settingOf(settings, 'update-source')?.join('') ?? '');
    const external = this.isExternal(settings);
    const facts: BgpNeighbour = {
      address: parseQuad(name) === null ? null : name,
      localAddress: this.interfaces.get(source)?.addresses[0]?.split('/')[0] ?? null,
      external,
      reflectorClient:
        !!settingOf(settings, 'route-reflector-client') &&
        this.stated('client-to-client reflection', true).length === 0,
      nextHopSelf: this.nextHopSelf(settings, external),
      ...(settingOf(settings, 'next-hop-self')?.[0] === 'all' && { alwaysNextHopSelf: true }),
      addPaths: this.addPaths(settings),
      position: { file: this.tree.file, line },
    };
    return [{ name, settings, facts }];
  }

  private isActive(name: string | undefined, settings: Setting[]): boolean {
    const stated = settings.find(({ words }) => words[0]?.length >= 3 && abbreviates(words[0], 'activate'));
    if (stated) return !stated.statement.negated;
    return !name?.includes(':') && this.stated('default ipv4-unicast', true).length === 0;
  }

  /** Another member of a confederation is another AS, but next hops pass unchanged as within one. */
  private isExternal(settings: Setting[]): boolean | null {
    const remote = asNumber(settingOf(settings, 'remote-as')?.[0]);
    const members = this.stated('confederation peers').flatMap(({ words }) => words.slice(3).map(asNumber));
    if (Number.isNaN(remote) || members.includes(remote)) return null;
    return ![this.process?.words[2], settingOf(settings, 'local-as')?.[0]].map(asNumber).includes(remote);
  }

  /** Whether a route map is defined, and sure to leave the next hop alone. */
  private keepsNextHop(name: string): boolean {
    if (!this.routeMaps) {
      const sets = (block: Statement) => children(block).some(({ key }) => key.startsWith('set ip next-hop'));
      this.routeMaps = new Map();
      // In text without indentation, a clause's lines are not known for its own.
      for (const clause of sets(this.tree.root) ? [] : children(this.tree.root, 'route-map'))
        this.routeMaps.set(clause.words[1], (this.routeMaps.get(clause.words[1]) ?? true) && !sets(clause));
    }
    return this.routeMaps.get(name) ?? false;
  }

  private nextHopSelf(settings: Setting[], external: boolean | null): boolean | null {
    const map = settings.find(({ words }) => words[0] === 'route-map' && words[2] === 'out');
    if (map && !map.statement.negated && !this.keepsNextHop(map.words[1])) return null;
    return external ? !settingOf(settings, 'next-hop-unchanged') : !!settingOf(settings, 'next-hop-self');
  }

  /** Paths are sent only if the capability is on, and they are both selected and advertised. */
  private addPaths(settings: Setting[]): BgpNeighbour['addPaths'] {
    const general = this.stated('additional-paths').map(({ words }) => words.slice(2));
    const capability = settingOf(settings, 'additional-paths') ?? general.flat();
    const advertised = settings.find(({ words }) => words[0] === 'advertise' && words[1] === 'additional-paths');
    const selected = general.filter(([keyword]) => keyword === 'select').flat();
    const sets = [selected, advertised && !advertised.statement.negated ? advertised.words : []];
    const limit = sets.every((words) => words.includes('all'))
      ? Infinity
      : Math.min(...sets.map((words) => (words.includes('best') ? Number(words[words.indexOf('best') + 1]) : 0)));
    const send = capability.includes('send') && limit > 1;
    return { send, receive: capability.includes('receive'), ...(send && limit < Infinity && { limit }) };
  }
}
