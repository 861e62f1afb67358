// Finds the statements that a plan reaches, and looks each up in the table for its place.
import type { Target } from '../../../platform.ts';
import type { Occurrence } from '../../../statements.ts';
import { type Path, splitUnit } from '../../syntax/paths.ts';
import { entryPath, type Ospf } from '../ospf.ts';
import { deletionOf, positionOf, type Router } from '../router.ts';
import { PORT, UNIT } from './interfaces.ts';
import { AREA, DEFAULT_TOPOLOGY, ENTRY, HIGH_TOPOLOGY, PROCESS } from './ospf.ts';
import { ROUTING_OPTIONS } from './routing-options.ts';
import type { Tables } from './rows.ts';

interface Place {
  name: string;
  path: Path;
  tables: Tables;
  /** Keywords whose statements have places of their own, or do not concern the plan. */
  except?: string[];
  /** Keywords that have one row for all beneath them, which may be thousands of routes. */
  whole?: string[];
}

function placesOf(ospf: Ospf, { links, high, topologies }: Target): Place[] {
  const process = ['protocols', 'ospf'];
  const ofPort = (port: string): Place => ({ name: port, path: ['interfaces', port], tables: PORT, except: ['unit'] });
  const ofTopology = (name: string, tables: Tables) => ({
    name: `the topology ${name}`,
    path: [...process, 'topology', name],
    tables,
  });
  const ofLinks = links.flatMap(({ interface: name, address }): Place[] => {
    const [port, unit] = splitUnit(name);
    const entry = ospf.entryFor(name, address);
    const members = ospf.ports.membersOf(port).filter((member) => ospf.ports.isUp(member));
    const physical = [
      ...[port, ...members].map(ofPort),
      { name, path: ['interfaces', port, 'unit', unit], tables: UNIT },
    ];
    if (!entry) return physical;
    const area = {
      name: `area ${entry.area}`,
      path: [...process, 'area', entry.area],
      tables: AREA,
      except: ['interface'],
    };
    return [...physical, { name, path: entryPath(entry), tables: ENTRY }, area];
  });
  const places = [
    ...ofLinks,
    { name: 'the OSPF process', path: process, tables: PROCESS, except: ['area', 'topology'] },
    ofTopology('default', DEFAULT_TOPOLOGY),
    ...(topologies === 1 ? [] : [ofTopology(high.topology, HIGH_TOPOLOGY)]),
    { name: 'routing-options', path: ['routing-options'], tables: ROUTING_OPTIONS, whole: ['static', 'rib'] },
  ];
  return [...new Map(places.map((place) => [`${place.name} ${place.path}`, place])).values()];
}

/** These say only that something exists. */
function isEmptyBlock(words: Path): boolean {
  const [keyword, name] = words;
  if (words.length === 1) return /-options$|^forwarding-table$/.test(keyword);
  return words.length === 2 && (keyword === 'topology' || (keyword === 'family' && name === 'inet'));
}

export function* statementsReached(router: Router, ospf: Ospf, target: Target): Generator<Occurrence> {
  for (const { name, path, tables, except = [], whole = [] } of placesOf(ospf, target)) {
    const node = router.active.at(...path);
    const keywords = node?.words().filter((keyword) => !except.includes(keyword)) ?? [];
    const beneath = (keyword: string) => (whole.includes(keyword) ? [[keyword]] : (node?.statements(keyword) ?? []));
    for (const words of keywords.flatMap(beneath)) {
      const found = tables[target.topologies ?? 2].classify(words);
      if (!found.row && isEmptyBlock(words)) continue;
      const named = found.keywords.split(' ');
      const statement = words.slice(0, words.indexOf(named[named.length - 1], named.length - 1) + 1 || 1);
      const hint =
        found.row?.verdict === 'unsafe' &&
        `Run ${deletionOf(router, [...path, ...statement])}, then save the config again.`;
      yield { ...found, place: name, position: positionOf(router, node?.at(...statement)), ...(hint && { hint }) };
    }
  }
}
