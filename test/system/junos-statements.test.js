import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Ospf } from '../../src/platforms/junos/read/ospf.ts';
import { statementsReached } from '../../src/platforms/junos/read/statements/index.ts';
import { Node } from '../../src/platforms/junos/syntax/tree.ts';
import { targetOf } from '../platforms/junos/support.js';
import { describeShared, SHARED } from '../support/shared.js';

/** What `junos_yang.py --list` prints, at every depth, with a name after each list's keyword and a value after a leaf's. */
const WALK = `
import json, junos_yang
def walk(node, words):
    if node.kind == 'list':
        words = words + ['NAME']
    inner = [(name, child) for name, child in node.children.items() if name not in node.keys and not name.startswith('apply-')]
    if node.kind in ('leaf', 'leaf-list'):
        yield words + ([] if node.type[1] == 'empty' else ['1'])
    elif node.kind == 'list' or junos_yang.arguments(node.body, 'presence'):
        yield words
    for name, child in inner:
        yield from walk(child, words + [name])
root = junos_yang.load().children
print(json.dumps([*walk(root['protocols'].children['ospf'], ['protocols', 'ospf']), *walk(root['routing-options'], ['routing-options'])]))
`;
const ENTRY = ['protocols', 'ospf', 'area', '0.0.0.0', 'interface', 'ge-0/0/0.0'];

/** What the tables make of one statement on a router with one planned link. */
function lookUp(path, topologies) {
  const root = new Node(0);
  root.add(ENTRY, 1);
  const ospf = new Ospf(root);
  root.add(path, 2);
  const router = { file: 'r1.set', written: root, active: root };
  return [...statementsReached(router, ospf, targetOf({ topologies }))];
}

describeShared("the statements that Juniper's models allow", () => {
  let statements;
  beforeAll(() => {
    const listed = JSON.parse(
      execFileSync('python3', ['-B', '-c', WALK], { cwd: join(SHARED, 'tools'), maxBuffer: 1e8 }),
    );
    const named = (path, topology) =>
      path.map((word, i) => {
        if (word !== 'NAME' || path[0] !== 'protocols') return word;
        return path[i - 1] === 'topology' ? topology : (path[i - 1] === ENTRY[i - 1] && ENTRY[i]) || word;
      });
    const all = listed.flatMap((path) => ['default', 'voice'].map((topology) => named(path, topology).join(' ')));
    // An area, an entry or a topology with nothing in it is only a place for statements.
    const isPlace = /^protocols ospf(?: area \S+(?: interface \S+)?)?(?: topology \S+)?$/;
    statements = [...new Set(all)].filter((line) => !isPlace.test(line));
  }, 120_000);

  test.each([
    [ENTRY.join(' '), 100],
    ['protocols ospf', 300],
    ['routing-options', 1000],
  ])('under %s are each in a row of a table', (place, least) => {
    const here = statements.filter((line) => line.startsWith(place));
    expect(here.length).toBeGreaterThan(least);
    const unlisted = here.filter((line) => {
      const found = lookUp(line.split(' '), 2);
      return found.length !== 1 || !found[0].row;
    });
    expect(unlisted).toEqual([]);
  });

  test.each([
    ENTRY.join(' '),
    `${ENTRY.join(' ')} topology voice`,
    'protocols ospf',
    'protocols ospf area 0.0.0.0',
    'protocols ospf topology default',
    'protocols ospf topology voice',
    'protocols ospf spf-options',
    'routing-options',
    'routing-options forwarding-table',
  ])('are listed one by one: no row takes in a new keyword under %s', (place) => {
    expect(lookUp([...place.split(' '), 'novelty'], 2)).toMatchObject([{ row: undefined }]);
  });
});
