import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { parseArea } from '../network/area.ts';
import { warning } from '../network/diagnostics.ts';
import { DSCP_NAMES, formatDscp, parseDscp } from '../network/dscp.ts';
import {
  DEFAULT_GUARDS,
  DEFAULT_HIGH_CLASS,
  DEFAULT_OBJECTIVE,
  type Guards,
  type HighClass,
  type Objective,
  type PaperSettings,
  ROUTE_KINDS,
} from '../network/model.ts';
import { Fault, parseDelay, parseShare } from '../network/units.ts';
import { didYouMean } from '../network/wording.ts';
import { parseLoopback, parsePrefix } from './addresses.ts';
import type { Draft } from './draft.ts';
import { type Field, obeying } from './field.ts';
import { nameFault, safeName, topologyFault } from './names.ts';
import type { RouteSettings } from './routes/review.ts';

/** Network control (RFC 4594 §3.2); OSPF and BGP send with CS6. */
const CONTROL_DSCPS = [48, 56];

export function aboveZero(parser: (text: string) => number | Fault) {
  return (text: string): number | Fault => {
    const value = parser(text);
    return value === 0 ? new Fault('must be above zero') : value;
  };
}

export function partOfWhole(text: string): number | Fault {
  const share = parseShare(text);
  return share instanceof Fault || share <= 1 ? share : new Fault('is more than 100%');
}

/** A path in the inventory, as a path from the working directory. Backslashes come from Windows. */
export function readPath(field: Field | undefined): string | undefined {
  return field?.parse('path', (text) => {
    if (!text || /\p{Cc}/u.test(text)) return new Fault('is not the name of a file');
    return isAbsolute(text) ? text : join(dirname(field.document.source.file), text.replaceAll('\\', '/'));
  });
}

function readObjective(section: Field | undefined): Objective {
  const share = (key: string) => section?.get(key)?.parse(key, parseShare);
  const fallback = DEFAULT_OBJECTIVE;
  return {
    kind: section?.get('kind')?.value() ?? fallback.kind,
    delayBound: section?.get('delay_bound')?.parse('delay bound', aboveZero(parseDelay)) ?? fallback.delayBound,
    penalty: section?.get('penalty')?.value() ?? fallback.penalty,
    penaltyPerMs: section?.get('penalty_per_ms')?.value() ?? fallback.penaltyPerMs,
    packetSize: section?.get('packet_size')?.value() ?? fallback.packetSize,
    failures: section?.get('failures')?.value() ?? fallback.failures,
    failureSlack: share('failure_slack') ?? fallback.failureSlack,
    highSlack: share('high_slack') ?? fallback.highSlack,
    periodSlack: share('period_slack') ?? fallback.periodSlack,
    singleSlack: share('single_slack') ?? fallback.singleSlack,
    minGain: section?.get('min_gain')?.parse('min_gain', partOfWhole) ?? fallback.minGain,
    symmetric: section?.get('symmetric')?.value() ?? fallback.symmetric,
  };
}

function readGuards(root: Field): Guards {
  const section = root.get('guards');
  return {
    ceiling: section?.get('ceiling')?.parse('ceiling', aboveZero(partOfWhole)) ?? DEFAULT_GUARDS.ceiling,
    window: section?.get('window')?.parse('window', aboveZero(parseShare)) ?? DEFAULT_GUARDS.window,
    sla: root.get('objective')?.get('delay_bound') !== undefined,
  };
}

function readPaper(section: Field | undefined): PaperSettings {
  const settings = [...(section?.entries ?? [])].map(([key, field]) => [
    key.replace(/_(.)/, (_, letter: string) => letter.toUpperCase()),
    key.startsWith('perturb') ? field.parse(key, partOfWhole) : field.value(),
  ]);
  return Object.fromEntries(settings);
}

function codePoint(text: string): number | Fault {
  const value = parseDscp(text);
  if (value === 0) return new Fault('is that of unmarked traffic, which is the low class');
  const hint = didYouMean(text, DSCP_NAMES) ?? 'Write a name such as ef or af41, or a number from 1 to 63.';
  return value ?? new Fault('is not a code point', hint);
}

function readDscp(field: Field): number[] {
  const value = field.parse('DSCP', codePoint);
  if (value === undefined) return [];
  if (CONTROL_DSCPS.includes(value)) {
    const message = `Routing protocols use ${formatDscp(value)}, so their packets would share the high class's topology and queue.`;
    const hint = 'Leave cs6 and cs7 to network control.';
    field.document.diagnostics.push(warning('control-dscp', message, { position: field.position, hint }));
  }
  return [value];
}

function forwardingClassName(text: string): string | Fault {
  return /^[A-Za-z\d][\w.-]{0,63}$/.test(text)
    ? text
    : new Fault('must start with a letter or digit, and hold at most 64 of A-Z, a-z, 0-9, ".", "-" and "_"');
}

function readHighClass(classes: Field | undefined): HighClass {
  const section = classes?.get('high');
  const [forwardingClass, controlClass] = ['high', 'control'].map((name) =>
    classes?.get(name)?.get('forwarding_class')?.parse('forwarding class', forwardingClassName),
  );
  const dscp = [...new Set(section?.get('dscp')?.oneOrMore.flatMap(readDscp))].sort((a, b) => a - b);
  const named = section?.get('routes')?.oneOrMore.map((item) => item.value<string>());
  const routes = ROUTE_KINDS.filter((kind) => named?.includes(kind));
  return {
    topology: section?.get('topology')?.parse('topology name', obeying(topologyFault)) ?? DEFAULT_HIGH_CLASS.topology,
    mtId: section?.get('mt_id')?.value() ?? DEFAULT_HIGH_CLASS.mtId,
    dscp: dscp.length > 0 ? dscp : DEFAULT_HIGH_CLASS.dscp,
    ...(forwardingClass && { forwardingClass }),
    ...(controlClass && { controlClass }),
    ...(routes.length > 0 && { routes }),
  };
}

export function readRouteSettings(root: Field): RouteSettings {
  return {
    ignoredPeers:
      root.get('ignore_peers')?.oneOrMore.flatMap((item) => item.parse('address', parseLoopback) ?? []) ?? [],
    position: root.get('classes')?.get('high')?.get('routes')?.position,
  };
}

/** Spaces and accents are harmless, and are only taken out because the name is also a folder's. */
function inventoryName(text: string): string | Fault {
  const harmless = /^[A-Za-z0-9][\w -]{0,55}$/.test(text.normalize('NFKD').replace(/\p{M}/gu, ''));
  return harmless && nameFault(text) ? safeName(text) : obeying(nameFault, safeName)(text);
}

export function area(text: string): number | Fault {
  return parseArea(text) ?? new Fault('is neither a 32-bit number nor dotted, as in 0.0.0.1');
}

/** Everything but the routers, the links and the traffic. */
export function readSettings(
  root: Field,
): Omit<Draft, 'routers' | 'links' | 'lans' | 'exits' | 'stubAreas' | 'ignore' | 'statedDeployed'> {
  const { file } = root.document.source;
  const pool = (key: string, ...usual: string[]) => {
    const stated = root.get('addressing')?.get(key)?.parse('pool', parsePrefix);
    return stated ? [stated] : usual;
  };
  const name = root.get('name')?.parse('inventory name', inventoryName);
  const stem = basename(file, extname(file));
  return {
    file,
    name: name ?? (nameFault(stem) ? safeName(stem) : stem),
    current: readPath(root.get('current')) ?? null,
    ospf: {
      process: root.get('ospf')?.get('process')?.value() ?? null,
      area: root.get('ospf')?.get('area')?.parse('area', area) ?? null,
    },
    addressing: { loopbacks: pool('loopbacks', '10.255.0.0/22', '10.255.8.0/21'), links: pool('links', '10.0.0.0/16') },
    high: readHighClass(root.get('classes')),
    objective: readObjective(root.get('objective')),
    guards: readGuards(root),
    topologies: root.get('topologies')?.value() ?? 2,
    paper: readPaper(root.get('paper')),
  };
}
