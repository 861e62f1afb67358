import { Fault } from '../../network/units.ts';
import type { Place } from '../tables/table.ts';
import { stateHint } from './advice.ts';
import { unitFor } from './cells.ts';
import type { Channel, Collector, CounterFile } from './collector.ts';
import { directionOf, findNamed, isNotTraffic, type NAMES, type Unit, unitOf } from './headings.ts';

export type Labels = Record<string, string>;

/** Exporters' metrics that count what a queue sent. junos_exporter spells the first so. */
const QUEUE_METRIC = /queues_transfered_bytes|jnxCosQstatTxedBytes|cbQosCMPostPolicyByte64/;
/** The labels in which a query may keep what `rate()` drops with the metric's name. */
const DESCRIBING = ['counter', 'direction', 'unit'];

/** Why a metric is left out, if it does not count an interface's traffic. */
export function unwanted({ __name__: name }: Labels): string | undefined {
  if (name === undefined || QUEUE_METRIC.test(name)) return undefined;
  if (/^if(In|Out)Octets$/.test(name)) return `${name}, whose 32 bits can wrap unseen`;
  return isNotTraffic(name) || /queue/i.test(name) || !unitOf(name) ? name : undefined;
}

/**
 * What a Prometheus series measures. The unit is undefined if nothing states it. Undefined, with the reason noted, if the
 * series cannot be placed.
 */
export function channelOf(
  labels: Labels,
  source: CounterFile,
  collector: Collector,
  place: Place,
): { channel: Channel; unit: Unit | undefined } | undefined {
  const { findings } = collector;
  const keys = Object.keys(labels).filter((key) => labels[key] && key !== '__name__');
  const named = (thing: keyof typeof NAMES) => findNamed(keys, thing).map((index) => labels[keys[index]].trim());
  const metric = labels.__name__ ?? '';
  const description = [metric, ...DESCRIBING.map((key) => labels[key] ?? '')].join(' ');
  // node_exporter calls an interface a device.
  const port = named('interface')[0] ?? labels.device;
  const routers = source.router ? [source.router] : named('router').filter((name) => name !== port);
  if (!port || routers.length === 0) {
    const hint = 'Keep the labels "instance" or "target", and "ifName" or "name", in the query.';
    return findings.fail(`A series has no label that names its ${port ? 'router' : 'interface'}.`, place, hint);
  }
  const [queue = null] = named('class');
  if (queue === null && QUEUE_METRIC.test(metric)) return findings.fail('A series names no queue.', place);
  const policy = labels.cbQosPolicyDirection?.replace(/^1$/, 'in').replace(/^2$/, 'out');
  const direction = directionOf(policy ?? description) ?? source.direction ?? (QUEUE_METRIC.test(metric) && 'out');
  if (!direction) {
    const hint = `Use the query in docs/counters.md, or keep a file for each direction. ${stateHint(source, { direction: 'in', ...(!source.unit && { unit: 'bit/s' }) })}`;
    return findings.fail('A series does not say whether its traffic is in or out.', place, hint);
  }
  const unit = unitFor(description, source);
  if (unit instanceof Fault) return findings.fail(`A series ${unit.reason}.`, place, unit.hint);
  const router = collector.findRouter(routers, () => place);
  return router === undefined ? undefined : { channel: { router, interface: port, direction, queue }, unit };
}
