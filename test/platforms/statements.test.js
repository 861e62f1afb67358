import { describe, expect, it } from 'vitest';
import { reportStatements, StatementTable } from '../../src/platforms/statements.ts';

const table = new StatementTable([
  { verdict: 'harmless', reason: 'timers', statements: ['ospf hello|dead', 'area * auth'] },
  { verdict: 'named', effect: 'moves traffic', statements: ['area * shortcut', 'ospf hello fast'] },
  { verdict: 'unsafe', effect: 'overrides the cost', hint: 'Delete it.', statements: ['ospf dynamic-cost'] },
  { verdict: 'understood', reason: 'read', statements: ['ospf key chain'] },
]);
const classify = (line) => table.classify(line.split(' '));
const report = (...lines) =>
  reportStatements(
    'r1',
    lines.map(([place, text], i) => ({ ...classify(text), place, position: { file: 'r1.cfg', line: i + 1 } })),
  );

describe('a table of statements', () => {
  it.each([
    ['ospf dead 40', 'harmless', 'ospf dead'],
    ['ospf hello fast 3', 'named', 'ospf hello fast'],
    ['area backbone shortcut', 'named', 'area shortcut'],
    ['area backbone auth hunter', 'harmless', 'area auth'],
    ['ospf novelty hunter', undefined, 'ospf novelty'],
    ['ospf key hunter', undefined, 'ospf key'],
    ['$9$abc', undefined, ''],
  ])('classifies "%s", and names keywords only', (line, verdict, keywords) => {
    const found = classify(line);
    expect([found.row?.verdict, found.keywords]).toEqual([verdict, keywords]);
  });

  it('refuses a statement that two rows list', () => {
    const row = (reason) => ({ verdict: 'harmless', reason, statements: ['mtu'] });
    expect(() => new StatementTable([row('a'), row('b')])).toThrow('Two rows');
  });

  it('warns once of each kind, and gives an error for each unsafe place', () => {
    const found = report(
      ['e0', 'ospf dead 4'],
      ['e0', 'ospf novelty 1'],
      ['e1', 'ospf novelty 2'],
      ['e0', 'ospf dynamic-cost'],
      ['e1', 'ospf dynamic-cost'],
    );
    expect(found.map(({ code, position }) => [code, position.line])).toEqual([
      ['unknown-statement', 2],
      ['unsafe-statement', 4],
      ['unsafe-statement', 5],
    ]);
    expect(found[0].message).toMatch(/^r1: "ospf novelty" on e0 and e1 is not a statement/);
  });
});
