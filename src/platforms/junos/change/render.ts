import { dottedArea } from '../../../network/area.ts';
import { error, InputError } from '../../../network/diagnostics.ts';
import { formatDscp } from '../../../network/dscp.ts';
import { linksToSetUp, PREFIX, type Target } from '../../platform.ts';
import { Recent } from '../../recent.ts';
import type { Templates } from '../../templates.ts';
import { balancesLoad, operatorPolicies } from '../read/ecmp.ts';
import { type Classes, classesOf, rolesOf } from '../read/forwarding-classes.ts';
import { isShared, ospfOf } from '../read/ospf.ts';
import { carriesRoutes, isAttachment, isOurs, objectOf, SCHEDULER_MAP } from '../read/ownership.ts';
import type { Router } from '../read/router.ts';
import { linesOf, pathsOf } from '../syntax/parse.ts';
import { asText, formatPath, matches, type Path, splitUnit } from '../syntax/paths.ts';
import { Scanner, type Token } from '../syntax/tokens.ts';
import type { Node } from '../syntax/tree.ts';
import { areaOf, othersOf, secondaryOf, stubAreasToSetUp } from './areas.ts';
import { taggingFor } from './provision.ts';
import { classesToDefine, takesOurMap } from './queue.ts';
import { carriageOf, type RoutesContext, routesContext } from './routes.ts';
import { deploysHigh } from './topology.ts';

export type Part = 'provision' | 'topology' | 'routes' | 'metrics' | 'ecmp' | 'queue' | 'classifier';

function describe(name: string): { interface: string; port: string; unit: string } {
  const [port, unit] = splitUnit(name);
  return { interface: name, port, unit };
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
  const ospf = ospfOf(active);
  const fresh = target.deploy ? linksToSetUp(target) : [];
  const links = target.links.flatMap((link) => {
    const entry = ospf.runningEntry(link.interface, link.address);
    if (!entry && !fresh.includes(link)) return [];
    const name = entry && !isShared(entry) ? entry.name : link.interface;
    const setUp = {
      isNew: fresh.includes(link),
      automatic: link.automatic ?? { high: false, low: false },
      broadcast: link.broadcast ?? false,
      secondary: secondaryOf(link),
      ...taggingFor(active, link.interface),
    };
    return [
      { ...link, ...setUp, ...describe(link.interface), interface: name, area: entry?.area ?? areaOf(link, target) },
    ];
  });
  const queued = target.scope.links.filter((name) => takesOurMap(active, name)).map((name) => splitUnit(name)[0]);
  return {
    router: target.router,
    prefix: PREFIX,
    area: dottedArea(target.area),
    loopback: target.loopback,
    topology: target.high.topology,
    mtId: target.high.mtId,
    dscp: target.high.dscp.map(formatDscp),
    deployed: target.topologies !== 1 && (target.deploy || ospf.topologies().includes(target.high.topology)),
    overloaded: ospf.isOverloaded(),
    stubAreas: stubAreasToSetUp(ospf, target),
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
  const stray = statements
    .map(objectOf)
    .find((path) => path && carriesRoutes(path.at(-1)) !== (name === 'junos/routes'));
  if (stray) {
    throw fault(
      `This template defines "${stray.at(-1)}", which mtrgen would take for part of another stage`,
      'Names begin with "{{prefix}}-ROUTES" in routes.hbs, and nowhere else.',
    );
  }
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
  { fallbackPreference, routes }: RoutesContext,
): Map<Part, Path[]> {
  const context = { ...contextOf(active, target, scheduling), fallbackPreference, ...routes };
  const needed: Record<Part, boolean> = {
    provision: target.deploy && (target.provision || linksToSetUp(target).length > 0),
    topology: deploysHigh(target),
    routes: routes !== null,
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

/** The whole config for a router as the inventory describes it, with the classes and routes of the one that is `running`. */
export function intendedText(baseline: Node, running: Router, target: Target, templates: Templates): string {
  const { active } = running;
  const scheduling = schedulingOf(active, classesOf(active, target));
  const routes = routesContext(active, carriageOf(running, ospfOf(active), target), target);
  return asText([...renderParts(baseline, target, templates, scheduling, routes).values()].flat());
}
