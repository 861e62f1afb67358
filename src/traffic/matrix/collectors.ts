import type { Row } from '../tables/rows.ts';

/** The headings of a flow collector's CSV and the keys of its JSON, in lower case and without punctuation. */
export interface Collector {
  name: string;
  /** The exporting router. */
  from: string[];
  /** The BGP next hop. The plain next hop is only a neighbour, not where the traffic leaves. */
  to: string[];
  bytes: string[];
  tos: string[];
  /** The start of the interval that the collector has summed over. */
  stamp: string[];
  /** Of one flow. */
  start: string[];
  end: string[];
  /** 1 or e for a flow that was seen on its way out of the router. */
  direction: string[];
  /** Its bytes are already multiplied by the sampling ratio. */
  scaled: boolean;
  /** Headings by which to know an export that lacks the routers, and how to get one that has them. */
  telltales: string[];
  advice: string;
}

const COLLECTORS: Collector[] = [
  {
    name: 'pmacct',
    from: ['peersrcip', 'peeripsrc'],
    to: ['peerdstip', 'peeripdst'],
    bytes: ['bytes'],
    tos: ['tos'],
    stamp: ['stampinserted'],
    start: ['timestampstart', 'timestampexport', 'timestamparrival'],
    end: ['timestampend'],
    direction: ['samplingdirection'],
    scaled: false,
    telltales: ['peersrcip', 'peeripsrc', 'peerdstip', 'peeripdst', 'stampinserted', 'eventtype'],
    advice: 'Set "aggregate: peer_src_ip, peer_dst_ip, tos" in pmacct.',
  },
  {
    name: 'nfdump',
    from: ['routerip', 'ra', 'ip4router'],
    to: ['bgpnextip', 'bgpnexthopip', 'nhb', 'bgp4nexthop'],
    bytes: ['bytes', 'inbytes', 'ibyt', 'byt'],
    tos: ['srctos', 'stos', 'tos'],
    stamp: [],
    start: ['firstseen', 'first', 'tfirst', 'ts'],
    end: ['lastseen', 'last', 'tlast', 'te'],
    direction: ['direction', 'dir'],
    scaled: true,
    telltales: ['firstseen', 'ibyt', 'exportsysid'],
    advice: 'Export the BGP next hop from the routers, and run: nfdump -A router,bgpnext,tos -o csv:%ra,%nhb,%tos,%byt',
  },
];

function keyOf(heading: string): string {
  return heading.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** The column under the first of these names that the header has, or -1. */
export function columnNamed(headings: readonly string[], names: readonly string[] = []): number {
  const keys = headings.map(keyOf);
  return names.map((name) => keys.indexOf(name)).find((cell) => cell >= 0) ?? -1;
}

export function collectorOf(headings: readonly string[]): Collector | undefined {
  return COLLECTORS.find(({ from, to }) => columnNamed(headings, from) >= 0 && columnNamed(headings, to) >= 0);
}

/** The collector that wrote this header, even if it lacks the routers. */
export function likelyCollector(headings: readonly string[]): Collector | undefined {
  return COLLECTORS.find(({ telltales }) => columnNamed(headings, telltales) >= 0);
}

const REMARK = /^"?(--(START|END)\b|Summary: |Time window: |Total flows |Sys: |No match)/;

/** A collector's rows without pmacct's markers and nfdump's closing summary. */
export function* withoutRemarks(rows: Iterable<Row>): Generator<Row> {
  let summary = 0;
  for (const row of rows) {
    const first = row.cells?.find(Boolean) ?? '';
    if (first === 'Summary') summary = 2;
    else if (summary > 0) summary--;
    else if (!REMARK.test(row.text)) yield row;
  }
}
