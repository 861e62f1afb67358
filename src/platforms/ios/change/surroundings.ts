import { type Occurrence, type Row, reportStatements, type StatementTable } from '../../statements.ts';
import { permittedBy } from '../read/classes.ts';
import { templateOf } from '../read/inherit.ts';
import { baseOf, topologyOf } from '../read/ospf.ts';
import { carriersOf } from '../read/policies.ts';
import { bundlesOf, interfaceNamed } from '../read/ports.ts';
import { INTERFACE, PROCESS, QUEUEING } from '../read/statements.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { positionOf, type Step } from './step.ts';

/** A `no` line is listed in its own right, or else turns off something that is. */
export function occurrenceOf(step: Step, table: StatementTable, statement: Statement, place: string): Occurrence[] {
  const words = statement.name === 'ip ospf # area' ? ['ip', 'ospf', 'area'] : statement.words;
  const plain = table.classify(words);
  const where = { place, position: positionOf(step, statement) };
  if (!statement.negated) return [{ ...plain, ...where }];
  const negated = table.classify(['no', ...words]);
  if (negated.row) return [{ ...negated, ...where }];
  return plain.row ? [] : [{ row: undefined, keywords: plain.keywords && `no ${plain.keywords}`, ...where }];
}

/** For a statement that is understood, but that matters for what it refers to. */
export function named(effect: string, hint?: string): Row {
  return { verdict: 'named', effect, hint, statements: [] };
}

const STATEFUL = /^(ip nat (inside|outside)$|zone-member security \D)/;
const ALIKE: Row = { verdict: 'harmless', reason: 'Every planned link is on the same side of it', statements: [] };

/** The row for a statement whose effect depends on the rest of the config. */
function rowInContext({ root, target }: Step, statement: Statement): Row | undefined {
  const { name, words } = statement;
  if (name === 'source template' && !templateOf(root, statement)) {
    const hint = 'Save the output of `show running-config all`, which has the built-in templates.';
    return named('names a template that the config does not show, so its settings are unknown', hint);
  }
  const everywhere = () => target.scope.links.every((link) => child(interfaceNamed(root, link), statement.key));
  if (STATEFUL.test(statement.key) && everywhere()) return ALIKE;
  if (name === 'ip access-group' && target.topologies !== 1 && permittedBy(root, words[2], null) !== 'all') {
    const hint = 'Check that the list permits all transit traffic, marked or not.';
    return named('may drop traffic that the plan moves onto the link', hint);
  }
  return undefined;
}

function onInterface(step: Step, name: string): Occurrence[] {
  const { root, target } = step;
  const block = interfaceNamed(root, name);
  const high = child(block, `topology ipv4 unicast ${target.high.topology}`);
  // The IP settings of a main interface do not reach its subinterfaces.
  const reaches = ({ words }: Statement) => target.scope.links.includes(name) || words[0] !== 'ip';
  return [...(block?.children.values() ?? []), ...children(high).filter((each) => each.name === null)]
    .filter(reaches)
    .flatMap((statement) =>
      occurrenceOf(step, INTERFACE, statement, name).map((found) => ({
        ...found,
        row: rowInContext(step, statement) ?? found.row,
      })),
    )
    .filter(({ row }) => target.topologies !== 1 || !row || !QUEUEING.includes(row));
}

function inProcess(step: Step): Occurrence[] {
  const { process: id } = step.target.scope;
  const process = child(step.root, `router ospf ${id}`);
  return (
    [process, child(process, 'address-family ipv4'), baseOf(process), topologyOf(process, step.target.high.topology)]
      .flatMap((block) => [...(block?.children.values() ?? [])])
      // Both are understood, and there may be one for each of thousands of interfaces.
      .filter(({ name }) => name !== 'network' && name !== 'passive-interface')
      .flatMap((statement) => occurrenceOf(step, PROCESS, statement, `OSPF process ${id}`))
  );
}

/** Names what stands on the planned links and in their OSPF process, and is neither understood nor harmless. */
export function reportUnknown(step: Step): void {
  const { root, target, diagnostics } = step;
  const bundles = bundlesOf(root);
  const ports = new Set(target.scope.links.flatMap((name) => carriersOf(name, bundles)));
  const found = [...[...ports].flatMap((name) => onInterface(step, name)), ...inProcess(step)];
  diagnostics.push(...reportStatements(target.router, found));
}
