// The change is the difference between what the templates write and what the router has.
import type { Change, Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { BGP } from '../read/bgp.ts';
import { markedBlocksIn } from '../read/carriers.ts';
import { classifiedIn, inputFilters } from '../read/filters.ts';
import { classesOf } from '../read/forwarding-classes.ts';
import { ospfOf } from '../read/ospf.ts';
import { carriesRoutes, isAttachment, isOurs, objectOf, objectsIn, SCHEDULER_MAP } from '../read/ownership.ts';
import type { Router } from '../read/router.ts';
import { EXPORT_LIST, isSingleValue, OSPF_ENTRY } from '../syntax/grammar.ts';
import { type Path, Subtrees, samePath } from '../syntax/paths.ts';
import { Node } from '../syntax/tree.ts';
import { routerAfter } from './apply.ts';
import { attachPolicies } from './ecmp.ts';
import { Edits } from './edits.ts';
import { attachFilters, planFilters } from './filters.ts';
import { checkCarried, fitMetrics } from './metrics.ts';
import { checkLinks, checkTopology } from './obstacles.ts';
import { checkSetUp, provisionable } from './provision.ts';
import { checkQueues } from './queue.ts';
import { renderParts, schedulingOf } from './render.ts';
import { checkRoutes } from './route-obstacles.ts';
import { carriageOf, resetsSessions, routesContext, writeRoutes } from './routes.ts';
import { checkExportPolicies, checkFiltersAndQueues, checkHardware } from './surroundings.ts';
import { deploysHigh, removeOldTopologies, restoreFallback } from './topology.ts';
import { groupsReaching } from './wildcards.ts';

function isInForce(active: Node, path: Path): boolean {
  return isSingleValue(path) ? active.value(...path.slice(0, -1)) === path.at(-1) : active.has(...path);
}

function writeObjects(edits: Edits, wanted: Node, unused: string[], mayRemove: (path: Path) => boolean): void {
  const { active, written } = edits.router;
  const objects = objectsIn(wanted).filter((path) => !unused.includes(path[path.length - 1]));
  for (const path of objectsIn(active)) {
    if (mayRemove(path) && !objects.some((kept) => samePath(kept, path))) edits.delete(path);
  }
  for (const path of objects) {
    // An inherited term could reject every route, or judge unmarked packets ahead of the operator's filters.
    for (const group of groupsReaching(written, path)) wanted.add([...path, 'apply-groups-except', group], 0);
    edits.rewrite(path, wanted);
  }
}

function removeUnwantedMaps(edits: Edits, wanted: Node): void {
  for (const [path] of edits.router.active.find(SCHEDULER_MAP)) {
    const keyword = path.slice(0, -1);
    if (isOurs(path[path.length - 1]) && !wanted.has(...keyword)) edits.delete(path);
  }
}

/** It is written on the interface even where a group gives the same value, so that no later edit of the group moves it. */
function isHighMetric(path: Path, { high }: Target): boolean {
  return samePath(path.slice(OSPF_ENTRY.length, -1), ['topology', high.topology, 'metric']);
}

export function change(router: Router, target: Target, templates: Templates): Change {
  const { active } = router;
  const edits = new Edits(router, target.router);
  const ospf = ospfOf(active);
  checkLinks(edits, ospf, target);
  const classes = classesOf(active, target);
  if (target.deploy) {
    checkSetUp(edits, ospf, target);
    checkExportPolicies(edits, target);
  }
  if (deploysHigh(target)) {
    checkTopology(edits, ospf, target);
    checkQueues(edits, target, classes);
    checkFiltersAndQueues(edits, target, classes);
    checkHardware(edits, target);
  }
  const carriage = carriageOf(router, ospf, target);
  if (carriage) checkRoutes(edits, carriage, target);

  // Until the topology stage the two topologies may differ, and a classifier must not reach new interfaces while they do.
  const keepsClassifier = !target.deploy && target.classify && classifiedIn(active).length > 0;
  const parts = renderParts(
    active,
    { ...target, classify: target.classify && !keepsClassifier },
    templates,
    schedulingOf(active, classes),
    routesContext(active, carriage, target),
  );
  const rendered = [...parts].flatMap(([part, paths]) => (part === 'provision' ? provisionable(ospf, paths) : paths));
  const wanted = new Node(0);
  for (const path of rendered) wanted.set(path, 0);
  const filters = keepsClassifier ? new Map<string, string[]>() : planFilters(edits, ospf.ports, target, wanted);
  const attached = new Set([...filters.values()].flat());
  const unused = classifiedIn(wanted)
    .flatMap((name) => inputFilters(wanted, name))
    .filter((filter) => !attached.has(filter));

  if (target.deploy) {
    removeOldTopologies(edits, target);
    removeUnwantedMaps(edits, wanted);
    restoreFallback(edits, wanted, target);
  }
  const marked = new Subtrees();
  for (const path of markedBlocksIn(wanted)) marked.add(path);
  const plain = rendered.filter((path) => !objectOf(path) && !isAttachment(path) && !marked.covers(path));
  const missing = plain.filter((path) => !isInForce(active, path) || isHighMetric(path, target));
  const { statements, carried } = fitMetrics(edits, ospf, target, missing, plain);
  const isQueue = (path: Path) => path[0] === 'class-of-service';
  for (const path of statements) if (!isQueue(path)) edits.set(path);
  const mayRemove = (path: Path) =>
    carriesRoutes(path.at(-1)) ? carriage !== null : target.deploy || (path[0] === 'firewall' && !keepsClassifier);
  if (carriage) writeRoutes(edits, wanted);
  writeObjects(edits, wanted, unused, mayRemove);
  for (const path of statements) if (isQueue(path)) edits.set(path);
  if (target.deploy) attachPolicies(edits, wanted.words(...EXPORT_LIST));
  for (const [name, list] of filters) attachFilters(edits, name, list);

  if (carried.length > 0 && router.written.has('groups')) {
    const after = routerAfter(router, edits.result().commands);
    checkCarried(edits, ospf, ospfOf(after.active), carried);
  }
  if (!resetsSessions(edits.result().commands)) return edits.result();
  const hint = 'Such routers are pushed one at a time, and a rollback may reset them again. Use a maintenance window.';
  edits.warn('bgp-reset', active.at(...BGP), 'changing where its BGP routes are copied may reset its sessions', hint);
  return { ...edits.result(), resetsSessions: true };
}
