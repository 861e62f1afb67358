import type { InterfaceFacts, SavedConfig } from '../../facts.ts';
import type { Scope } from '../../platform.ts';
import { textOf } from '../syntax/grammar.ts';
import { compareNames } from '../syntax/interface-names.ts';
import { child, children, printStatement, type Statement } from '../syntax/parse.ts';
import { isOverloaded, isPassive, pathLimitOf } from './ospf.ts';
import { routesAtTop, routesInProcess, routesInTopology } from './owned-routes.ts';
import { carriersOf, FAMILY, INPUT, isOurs, isRoutingPolicy, OLD_QUEUES, OUTPUT, ROUTING } from './policies.ts';
import { bundlesOf } from './ports.ts';
import { interfaceFactsOf, treeOf } from './router.ts';

function block(header: string, lines: string[]): string[] {
  return [header, ...lines.map((line) => ` ${line}`)];
}

function blockIfAny(header: string, lines: string[]): string[] {
  return lines.length > 0 ? block(header, lines) : [];
}

function texts(...statements: (Statement | undefined)[]): string[] {
  return statements.flatMap((statement) => (statement ? textOf(statement) : []));
}

function sorted(statements: Statement[]): Statement[] {
  return statements.toSorted((a, b) => compareNames(a.key, b.key));
}

/** A block's lines, without `no` lines, and without descriptions and remarks, which may hold anything. */
function contents(statement: Statement): string[] {
  const lines = printStatement(statement).map((line) => line.trim());
  return lines.slice(1).filter((line) => !/^(no|description|(\d+ )?remark) /.test(line));
}

/** A block whose lines mean the same in any order. */
function unordered(statement: Statement): string[] {
  return block(textOf(statement), contents(statement).sort());
}

function classMap(statement: Statement): string[] {
  const lines = children(statement, 'match').flatMap(({ words }) => {
    const values = words.indexOf('dscp') + 1;
    if (values === 0 || words[1] === 'not' || statement.words[1] !== 'match-any') return words.join(' ');
    return words.slice(values).map((value) => [...words.slice(0, values), value].join(' '));
  });
  return block(textOf(statement), [...new Set(lines)].sort());
}

/** In a class-routing policy of the operator's, only the class that mtrgen added. */
function policyMap(statement: Statement): string[] {
  // Some releases print an empty default class and some do not.
  const classes = children(statement, 'class').filter(
    (each) => each.key !== 'class class-default' || each.children.size,
  );
  if (isOurs(statement)) return block(textOf(statement), classes.flatMap(unordered));
  return isRoutingPolicy(statement) ? blockIfAny(textOf(statement), classes.filter(isOurs).flatMap(unordered)) : [];
}

/** A plan for plain OSPF attaches nothing, so the operator's policies cannot be in its way. */
function isPlain(scope: Scope): boolean {
  return scope.topologies.length === 0;
}

function topologies(family: Statement | undefined, scope: Scope, keys: string[]): string[] {
  return scope.topologies.toSorted().flatMap((name) => {
    const topology = child(family, `topology ${name}`);
    if (!topology) return [];
    return block(textOf(topology), [
      ...texts(...keys.map((key) => child(topology, key))),
      ...routesInTopology(topology, scope),
    ]);
  });
}

function process(config: SavedConfig, root: Statement, scope: Scope): string[] {
  if (!config.facts.processes.some(({ id }) => id === scope.process)) return [];
  const ospf = child(root, `router ospf ${scope.process}`);
  return block(`router ospf ${scope.process}`, [
    ...(isOverloaded(ospf) ? ['max-metric router-lsa'] : []),
    ...scope.links
      .filter((name) => isPassive(ospf, name))
      .sort(compareNames)
      .map((name) => `passive-interface ${name}`),
    ...texts(pathLimitOf(ospf)),
    ...routesInProcess(config, ospf, scope),
    ...blockIfAny(
      'address-family ipv4',
      topologies(child(ospf, 'address-family ipv4'), scope, ['maximum-paths', 'max-metric']),
    ),
  ]);
}

function linkLines(statement: Statement | undefined, facts: InterfaceFacts | undefined, scope: Scope): string[] {
  const ospf = facts?.ospf;
  if (!ospf || ospf.process !== scope.process) {
    // Provisioning would write over an address, so here it counts.
    const taken = ['vrf forwarding', 'ip vrf forwarding', 'ip address', 'ip unnumbered', 'ip ospf cost'];
    return texts(...taken.map((key) => child(statement, key)));
  }
  // Writing a cost that equals the guess must still show as a change.
  const automatic = scope.guessed?.includes(facts.name) ? ospf.automatic : undefined;
  const further = (ospf.secondaryAreas ?? []).map(
    ({ area, cost = ospf.cost }) => `ip ospf multi-area ${area} cost ${cost}`,
  );
  return [
    ...(facts.up ? [] : ['shutdown']),
    ...(scope.severalAreas ? [`ip ospf ${scope.process} area ${ospf.area}`, ...further.sort(compareNames)] : []),
    `ip ospf cost ${automatic ? 'automatic' : ospf.cost}`,
    ...scope.topologies.toSorted().flatMap((name) => {
      const cost = ospf.topologyCosts.get(name);
      const own = child(statement, `topology ipv4 unicast ${name}`);
      const header = `topology ipv4 unicast ${name}`;
      if (cost === undefined) return own ? unordered(own) : [];
      return block(header, [`ip ospf cost ${automatic?.topologies.includes(name) ? 'automatic' : cost}`]);
    }),
  ];
}

function interfaces(config: SavedConfig, root: Statement, scope: Scope): string[] {
  const facts = new Map(scope.links.map((name) => [name, interfaceFactsOf(config, name)]));
  const bundles = bundlesOf(root);
  const links = new Set(scope.links);
  const attached = {
    [INPUT]: new Set(isPlain(scope) ? [] : [...scope.links, ...scope.edge]),
    [OUTPUT]: new Set(isPlain(scope) ? [] : scope.links.flatMap((name) => carriersOf(name, bundles))),
  };
  const bare = links.size > 0 && scope.links.every((name) => !facts.get(name)?.ospf);
  const lines = (name: string) => {
    const statement = child(root, `interface ${name}`);
    const policies = ([INPUT, OUTPUT] as const).flatMap((key) => {
      const policy = child(statement, key);
      return policy && (isOurs(policy) || attached[key].has(name)) ? texts(policy) : [];
    });
    if (attached[OUTPUT].has(name)) policies.push(...texts(...OLD_QUEUES.map((key) => child(statement, key))));
    if (links.has(name)) return [...linkLines(statement, facts.get(name), scope), ...policies];
    return [...(bare && name === 'Loopback0' ? texts(child(statement, 'ip address')) : []), ...policies];
  };
  const named = new Set([...scope.links, ...attached[INPUT], ...attached[OUTPUT], 'Loopback0']);
  return children(root, 'interface')
    .flatMap(({ words, mayNameOurs }) => (mayNameOurs || named.has(words[1]) ? words[1] : []))
    .map((name) => blockIfAny(`interface ${name}`, lines(name)))
    .filter((each) => each.length > 0)
    .sort((a, b) => compareNames(a[0], b[0]))
    .flat();
}

export function owned(config: SavedConfig, scope: Scope): string[] {
  const tree = treeOf(config);
  const { root } = tree;
  const family = child(root, FAMILY);
  const steering = child(family, ROUTING);
  return [
    ...blockIfAny(FAMILY, [
      ...topologies(family, scope, ['all-interfaces', 'forward-base', 'shutdown']),
      ...texts(steering && (isOurs(steering) || !isPlain(scope)) ? steering : undefined),
    ]),
    ...sorted(children(root, 'ip access-list').filter(isOurs)).flatMap((list) => block(textOf(list), contents(list))),
    ...sorted(children(root, 'class-map').filter(isOurs)).flatMap(classMap),
    ...sorted(children(root, 'policy-map')).flatMap(policyMap),
    ...interfaces(config, root, scope),
    ...process(config, root, scope),
    ...routesAtTop(config, tree, scope),
  ];
}
