import { dottedArea } from '../../../network/area.ts';
import { error, InputError } from '../../../network/diagnostics.ts';
import { formatDscp } from '../../../network/dscp.ts';
import { linksToSetUp, PREFIX, type Target } from '../../platform.ts';
import { Recent } from '../../recent.ts';
import type { Templates } from '../../templates.ts';
import { COS } from '../read/class-of-service.ts';
import { balancesLoad, operatorPolicies } from '../read/ecmp.ts';
import { type Classes, classesOf, rolesOf } from '../read/forwarding-classes.ts';
import { entryPath, isShared, Ospf } from '../read/ospf.ts';
import { isAttachment, isOurs, SCHEDULER_MAP } from '../read/ownership.ts';
import { linesOf, pathsOf } from '../syntax/parse.ts';
import { formatPath, inetPath, matches, type Path, setLine, splitUnit } from '../syntax/paths.ts';
import { Scanner, type Token } from '../syntax/tokens.ts';
import { Node } from '../syntax/tree.ts';
import { taggingFor } from './provision.ts';
import { classesToDefine, takesOurMap } from './queue.ts';
import { deploysHigh } from './topology.ts';

export type Part = 'provision' | 'topology' | 'metrics' | 'ecmp' | 'queue' | 'classifier';

function describe(name: string): { interface: string; port: string; unit: string } {
  const [port, unit] = splitUnit(name);
  return { interface: name, port, unit };
}

/** The OSPF entries that are not those of planned links. Other areas are left alone unless a cost would differ there. */
function othersOf(ospf: Ospf, target: Target): object[] {
  const planned = new Set(
    target.links
      .map((link) => ospf.entryFor(link.interface, link.address))
      .filter((entry) => entry && !isShared(entry))
      .map((entry) => entry?.node),
  );
  const areas = new Set([
    dottedArea(target.area),
    ...target.links.map((link) => ospf.entryFor(link.interface, link.address)?.area),
  ]);
  const others = ospf.entries
    .filter(({ node }) => !planned.has(node) && !node.has('disable'))
    .map(({ area, name, node }) => {
      // A topology follows `metric`, so it would miss a cost that is written as the default topology's.
      const own = node.has('topology', target.high.topology, 'metric');
      return { area, interface: name, metric: own ? null : (node.value('topology', 'default', 'metric') ?? null) };
    })
    .filter((other) => areas.has(other.area) || other.metric !== null || other.interface.startsWith('lo0.'));
  const addsLoopback = target.provision && target.loopback !== null && !ospf.entryFor('lo0.0');
  return addsLoopback ? [{ area: dottedArea(target.area), interface: 'lo0.0', metric: null }, ...others] : others;
}

/** The router's forwarding classes, as the templates are given them. */
export function schedulingOf(active: Node, classes: Classes) {
  const [high, control, low] = [classes.high, classes.control, classes.low].map((name) => formatPath([name]));
  const scheduled = [...rolesOf(active, classes)].map(([name, role]) => ({
    name: formatPath([name]),
    scheduler: role.toUpperCase(),
  }));
  return { classes: { high, control, low }, scheduled };
}

type Scheduling = ReturnType<typeof schedulingOf>;

/** What every template is given. docs/junos.md describes it. */
function contextOf(active: Node, target: Target, scheduling: Scheduling) {
  const ospf = new Ospf(active);
  const area = dottedArea(target.area);
  const fresh = target.deploy ? linksToSetUp(target) : [];
  const links = target.links.flatMap((link) => {
    const entry = ospf.runningEntry(link.interface, link.address);
    if (!entry && !fresh.includes(link)) return [];
    const name = entry && !isShared(entry) ? entry.name : link.interface;
    const setUp = {
      isNew: fresh.includes(link),
      automatic: link.automatic ?? { high: false, low: false },
      broadcast: link.broadcast ?? false,
      ...taggingFor(active, link.interface),
    };
    return [{ ...link, ...setUp, ...describe(link.interface), interface: name, area: entry?.area ?? area }];
  });
  const queued = target.scope.links.filter((name) => takesOurMap(active, name)).map((name) => splitUnit(name)[0]);
  return {
    router: target.router,
    prefix: PREFIX,
    area,
    loopback: target.loopback,
    topology: target.high.topology,
    mtId: target.high.mtId,
    dscp: target.high.dscp.map(formatDscp),
    deployed: target.topologies !== 1 && (target.deploy || ospf.topologies().includes(target.high.topology)),
    overloaded: ospf.isOverloaded(),
    ...scheduling,
    newClasses: target.provision && deploysHigh(target) ? classesToDefine(active, target) : [],
    links,
    others: othersOf(ospf, target),
    queued: [...new Set(queued)].map((port) => ({ port })),
    classified: [...new Set([...target.scope.links, ...target.scope.edge])].map(describe),
  };
}

const recent = new Recent<Path[]>();

function statementsOf(templates: Templates, part: Part, context: object): Path[] {
  const name = `junos/${part}`;
  const text = templates.render(name, context);
  return recent.get(name, text, () => readStatements(templates, name, text));
}

function readStatements(templates: Templates, name: string, text: string): Path[] {
  const file = templates.overrideOf(name) ?? `${name}.hbs`;
  const fault = (message: string, hint: string) =>
    new InputError(error('template', message, { position: { file }, hint }));
  const notSet = (line?: number) =>
    fault(
      `Line ${line} of what this template writes is not a whole set statement`,
      'A Junos template writes "set" lines and "#" comments only.',
    );
  let lines: { verb: Token; paths: Path[] }[];
  try {
    lines = [...linesOf(new Scanner(file, text))].map((tokens) => ({ verb: tokens[0], paths: pathsOf(file, tokens) }));
  } catch (cause) {
    throw cause instanceof InputError ? notSet(cause.diagnostics[0].position?.line) : cause;
  }
  const other = lines.find(({ verb }) => verb.text !== 'set');
  if (other) throw notSet(other.verb.line);
  const statements = lines.flatMap(({ paths }) => paths);
  const foreign = statements.find(
    (path) => (isAttachment(path) || matches(path, SCHEDULER_MAP)) && !isOurs(path[path.length - 1]),
  );
  if (!foreign) return statements;
  throw fault(
    `This template attaches "${foreign.at(-1)}", which mtrgen could not tell from your own config later`,
    'Begin its name with "{{prefix}}-".',
  );
}

/** What the templates write for a router that runs this config, in order, for the parts that the target calls for. */
export function renderParts(
  active: Node,
  target: Target,
  templates: Templates,
  scheduling: Scheduling,
): Map<Part, Path[]> {
  const context = contextOf(active, target, scheduling);
  const needed: Record<Part, boolean> = {
    provision: target.deploy && (target.provision || linksToSetUp(target).length > 0),
    topology: deploysHigh(target),
    metrics: true,
    ecmp: target.deploy && !balancesLoad(active, operatorPolicies(active)),
    queue: deploysHigh(target) && context.queued.length > 0,
    classifier: target.classify && context.classified.length > 0,
  };
  const parts = (Object.keys(needed) as Part[]).filter((part) => needed[part]);
  const toSetUp = {
    ...context,
    loopback: target.provision ? target.loopback : null,
    links: context.links.filter(({ isNew }) => isNew),
  };
  return new Map(parts.map((part) => [part, statementsOf(templates, part, part === 'provision' ? toSetUp : context)]));
}

/** A router as the inventory describes it. */
export function baselineText(target: Target): string {
  const { router, area, loopback, provision, scope } = target;
  const blank = new Node(0);
  // A new VLAN's unit cannot be left behind by a rollback, since Junos refuses it on an untagged port.
  const created = linksToSetUp(target)
    .map((link) => link.interface)
    .filter((name) => taggingFor(blank, name).vlan !== null);
  const links = target.links.filter((link) => !created.includes(link.interface));
  const entry = (name: string) => entryPath({ area: dottedArea(area), name });
  // Other units are taken to exist, so that no rollback deletes one along with whatever else it holds.
  const units = [...new Set(['lo0.0', ...scope.links, ...scope.edge])]
    .filter((name) => !created.includes(name))
    .map(inetPath);
  const routing = [
    ...(loopback === null
      ? []
      : [
          [...inetPath('lo0.0'), 'address', `${loopback}/32`],
          [...entry('lo0.0'), 'passive'],
        ]),
    ...links.flatMap(({ interface: name, address, metric }) => [
      [...inetPath(name), ...(address === null ? ['unnumbered-address', 'lo0.0'] : ['address', address])],
      [...entry(name), 'interface-type', 'p2p'],
      [...entry(name), 'metric', String(metric.low)],
    ]),
  ];
  // The playbooks then refuse a router that lacks a named class.
  const classes = classesToDefine(blank, target).map(({ name, queue }) => [
    COS,
    'forwarding-classes',
    'class',
    name,
    'queue-num',
    String(queue),
  ]);
  const hostname = ['system', 'host-name', router.replace(/["\\]/g, '\\$&')];
  return asText([hostname, ...units, ...(provision ? [] : [...routing, ...classes])]);
}

function asText(statements: Path[]): string {
  return statements.map((path) => `${setLine(path)}\n`).join('');
}

/** The whole config for a router as the inventory describes it, with the forwarding classes of the one that is `running`. */
export function intendedText(baseline: Node, running: Node, target: Target, templates: Templates): string {
  const scheduling = schedulingOf(running, classesOf(running, target));
  return asText([...renderParts(baseline, target, templates, scheduling).values()].flat());
}
