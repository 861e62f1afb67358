import type { Direction } from './headings.ts';
import { directionIn, type ShowParser, type ShowSink } from './show.ts';

export const JUNOS_OUTPUT = /^\s*(Physical interface: \S+,|Logical interface \S+ \(Index)/m;

const INTERFACE = /^(?:Physical interface: |Logical interface )([^\s,]+)/;
const RATE = /^(In|Out)put rate\s*:\s*(\d+) bps/;
const BYTES = /^(In|Out)put\s+bytes\s*:\s*(\d+)\s+(\d+) bps/;
/** Packets, pps, bytes and bps. */
const BUNDLE_ROW = /^(In|Out)put\s*:\s*\d+\s+\d+\s+(\d+)\s+(\d+)$/;
const QUEUE = /^Queue: (\d+), Forwarding classes: (.*)$/;
const QUEUE_BYTES = /^Bytes\s*:\s*(\d+)\s+(\d+) bps/;
/** Which of these a row is under decides what it counts. IPv6 is counted again under a heading of its own. */
const HEADING = /statistics.*:$|^(Bundle|Link|Queued|Transmitted):$/i;

/** `show interfaces`, also with `detail` or `extensive`, and `show interfaces queue`. Indentation is not relied on. */
export function junosParser(sink: ShowSink): ShowParser {
  let [name, heading, queue] = ['', '', ''];
  let queues: Direction | null = 'out';
  const read = (line: string): void => {
    if (!line) name = '';
    const started = INTERFACE.exec(line);
    if (started) [name, heading, queue, queues] = [started[1], '', '', 'out'];
    if (!name) return;
    if (HEADING.test(line)) heading = line.slice(0, -1);
    if (/^(In|E)gress queues:/.test(line)) queues = directionIn(line);
    // The same packets again, on their way across the fabric.
    if (/Chassis Queues:$/.test(line)) queues = null;
    const [, number, classes] = QUEUE.exec(line) ?? [];
    if (number) [queue, heading] = [classes || number, ''];

    const bundle = /AE bundle: ([^\s,]+)/.exec(line);
    if (bundle) sink.member(name, bundle[1]);
    if (heading === 'Link' && /^[a-z]+-[\d/:]+\.\d+$/.test(line)) sink.member(line, name);

    const rate = RATE.exec(line);
    if (rate) sink.counter({ interface: name, direction: directionIn(rate[1]), queue: null, bps: Number(rate[2]) });
    const row = heading === 'Bundle' ? BUNDLE_ROW : /^(Traffic|Transit) statistics$/.test(heading) ? BYTES : null;
    const [, way, bytes, bps] = row?.exec(line) ?? [];
    if (way) sink.counter({ interface: name, direction: directionIn(way), queue: null, bytes: +bytes, bps: +bps });
    const sent = heading === 'Transmitted' && queue && QUEUE_BYTES.exec(line);
    if (sent && queues) sink.counter({ interface: name, direction: queues, queue, bytes: +sent[1], bps: +sent[2] });
  };
  return { name: 'Junos show output', read };
}
