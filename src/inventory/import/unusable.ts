// Interfaces of an OSPF domain with which an inventory would not plan.
import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { secondaryIn } from '../configs/adjacency.ts';
import { type ActivePort, addressIn, groupBy, portName, routersOf } from '../configs/ports.ts';
import { multiAreaMessage } from '../configs/surroundings.ts';
import type { Domain } from './domains.ts';

export interface Unusable {
  code: string;
  ports: ActivePort[];
  message: string;
  /** Other than leaving the ports out. */
  remedy: string;
}

/** An old copy of a router, a port that was never tidied, or two networks that reuse addresses. */
function duplicateAddresses({ segments, down }: Domain): Unusable[] {
  const clashes = [...segments, ...down].flatMap(({ subnet, ports }) =>
    [...groupBy(ports, (port) => (subnet ? [addressIn(port, subnet)] : []))].filter(([, same]) => same.length > 1),
  );
  return [...groupBy(clashes, ([, ports]) => [listOf(routersOf(ports))])].map(([routers, found]) => {
    const addresses = found.map(([address]) => String(address));
    return {
      code: 'duplicate-address',
      ports: found.flatMap(([, ports]) => ports),
      message: `${routers} have the same address: ${listOf(addresses, 3)}.`,
      remedy: 'If one file is an old copy or belongs to another network, add --skip FILE.',
    };
  });
}

function inSecondProcess(ports: ActivePort[]): ActivePort[] {
  return [...groupBy(ports, ({ router }) => [router]).values()].flatMap((own) => {
    const processes = [...groupBy(own, ({ facts }) => [facts.ospf.process]).values()];
    return processes
      .sort((a, b) => b.length - a.length)
      .slice(1)
      .flat();
  });
}

/** `active` holds every OSPF port in the folder. */
export function findUnusable(domain: Domain, active: readonly ActivePort[]): Unusable[] {
  const duplicates = duplicateAddresses(domain);
  const segments = [...domain.segments, ...domain.down];
  const ends = segments.flatMap(({ ports }) => (ports.length === 2 ? ports : []));
  const uses = groupBy(
    segments.flatMap(({ ports }) => ports),
    (port) => [portName(port)],
  );
  const on = (ports: ActivePort[]) => listOf([...new Set(ports.map(portName))]);
  const kinds: [code: string, ports: ActivePort[], describe: (ports: ActivePort[]) => string, remedy: string][] = [
    [
      'multi-area',
      active.filter((port) => domain.routers.includes(port.router) && secondaryIn(port, domain.area)),
      (ports) => multiAreaMessage(ports, domain.area),
      'Make it their first area.',
    ],
    [
      'shared-interface',
      ends.filter((port) => (uses.get(portName(port))?.length ?? 0) > 1),
      (ports) => `OSPF has adjacencies on several subnets of ${on(ports)}, and a link needs an interface of its own.`,
      'Keep one subnet in OSPF.',
    ],
    [
      'neighbour-cost',
      ends.filter(({ facts }) => facts.neighbourCost),
      (ports) => `The cost of ${on(ports)} is set for its neighbour, which would override the planned one.`,
      'Give the interface that cost instead.',
    ],
    [
      'several-processes',
      duplicates.length ? [] : inSecondProcess(ends),
      (ports) => `Another OSPF process than on the router's other links runs on ${on(ports)}.`,
      'Two processes share no routes.',
    ],
  ];
  return [
    ...duplicates,
    ...kinds.flatMap(([code, ports, describe, remedy]) =>
      ports.length ? { code, ports, message: describe(ports), remedy } : [],
    ),
  ];
}

export function reportUnusable({ code, ports, message, remedy }: Unusable, keepGoing: boolean): Diagnostic {
  const names = [...new Set(ports.map(portName))];
  const position = ports.at(-1)?.facts.position;
  if (keepGoing) return warning(code, `Skipped ${listOf(names, Infinity)}. ${message}`, { position, hint: remedy });
  const hint = `${remedy}\nTo import without ${listOf(names)}, add --keep-going; for only some, --ignore ROUTER:INTERFACE.`;
  return error(code, message, { position, hint });
}
