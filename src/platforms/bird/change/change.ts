import { dottedArea } from '../../../network/area.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Change, Target } from '../../platform.ts';
import { reportStatements } from '../../statements.ts';
import type { Templates } from '../../templates.ts';
import { neededKinds } from '../read/carried.ts';
import { routerOf } from '../read/facts.ts';
import { entryFor, MAX_PATHS } from '../read/ospf.ts';
import { type BirdRouter, deviceOf } from '../read/router.ts';
import { statementsOn, withFiltersCopied } from '../read/statements.ts';
import type { BlockName } from '../syntax/blocks.ts';
import { setting } from '../syntax/parse.ts';
import { apply } from './apply.ts';
import { hasStub, highAreas, statedAreas } from './areas.ts';
import { lostLines } from './block-edits.ts';
import { costEdits, type Edit, fileOf, kernelEdits, writeBlock } from './edits.ts';
import { cautions, obstacles, rebuildCautions } from './obstacles.ts';
import { renderBlock } from './render.ts';
import { routeObstacles } from './route-obstacles.ts';
import { routeEdits, routeRemoval, wantedKinds } from './routes.ts';
import { highEdits, removalEdits } from './topology.ts';

function lowEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  const { low } = router;
  const provisions = target.provision && target.deploy;
  const edits = provisions ? kernelEdits(router, 'addresses', renderBlock('addresses', target, templates)) : [];
  if (!low) {
    const ospf = renderBlock('ospf', target, templates).split('\n');
    return provisions ? [...edits, [writeBlock('ospf', ospf), ['drop ospf']]] : [];
  }
  if (target.deploy && low.maxPaths < MAX_PATHS) {
    edits.push([[`ecmp yes limit ${MAX_PATHS}`], [setting(low.statement, 'ecmp')?.words.join(' ') ?? '']]);
  }
  for (const { interface: name, metric, area = target.area, broadcast } of target.links) {
    const entry = entryFor(low, deviceOf(router, name));
    if (entry) edits.push(...costEdits('low', name, entry, metric.low));
    else if (provisions) {
      const add = [
        `add low ${name} ${dottedArea(area)}${broadcast ? ' broadcast' : ''}`,
        `cost low ${name} ${metric.low}`,
      ];
      edits.push([add, [`remove low ${name}`]]);
    }
  }
  return edits;
}

function settingEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  const block = (name: BlockName, wanted = true) =>
    kernelEdits(router, name, wanted && target.links.length > 0 ? renderBlock(name, target, templates) : '');
  const hasDefault = hasStub(highAreas(router, target));
  return [
    ...lowEdits(router, target, templates),
    ...highEdits(router, target, templates),
    ...(target.deploy ? [...block('forwarding'), ...block('fallback', hasDefault), ...block('queue')] : []),
    ...routeEdits(router, target, templates),
    ...block('classifier', target.classify && (target.deploy || router.high !== null)),
  ];
}

function filesOf(edits: Edit[]): Omit<Change, 'diagnostics'> {
  return {
    commands: fileOf(edits.flatMap(([forth]) => forth)),
    undo: fileOf(edits.toReversed().flatMap(([, back]) => back)),
  };
}

export function change(config: SavedConfig, target: Target, templates: Templates): Change {
  const router = routerOf(config);
  const found = [...obstacles(router, target, templates), ...routeObstacles(router, target)];
  const links = target.links.map((link) => link.interface);
  const areas = statedAreas(target).map(({ id }) => id);
  const statements = statementsOn(router, areas, links);
  const carries = target.high.routes?.some((kind) => neededKinds(router).includes(kind));
  const diagnostics = [
    ...found,
    ...reportStatements(target.router, carries ? statements.map(withFiltersCopied) : statements),
  ];
  if (found.some(({ severity }) => severity === 'error')) return { commands: '', undo: '', diagnostics };
  const toOne = target.deploy && target.topologies === 1;
  const dropsRoutes = wantedKinds(router, target)?.length === 0;
  const edits = toOne
    ? removalEdits(router, target, templates)
    : dropsRoutes
      ? routeRemoval(router, target, templates)
      : [];
  const removal = filesOf(edits);
  const remaining = removal.commands ? apply(config, removal.commands) : config;
  if (toOne && removal.undo)
    diagnostics.push(...rebuildCautions(router, routerOf(apply(remaining, removal.undo)), target));
  edits.push(...settingEdits(routerOf(remaining), target, templates));
  const files = filesOf(edits);
  if (edits.length > 0)
    diagnostics.push(...cautions(router, target), ...lostLines(router, files.commands, target, templates));
  return { ...files, diagnostics };
}
