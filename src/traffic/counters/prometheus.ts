import { listOf, plural, quote } from '../../network/wording.ts';
import type { Reading } from '../reading.ts';
import { unitHint } from './advice.ts';
import { type Collector, type CounterFile, pointOf } from './collector.ts';
import { countOf, isObject, type JsonFile } from './json.ts';
import { channelOf, type Labels, unwanted } from './labels.ts';

/** The reply's series, whether all of it was saved, its `data`, or only its `result`. */
function resultOf(root: unknown): unknown[] | null {
  if (Array.isArray(root)) return root.every((item) => isObject(item) && isObject(item.metric)) ? root : null;
  return isObject(root) ? resultOf(root.data ?? root.result) : null;
}

/** A reply to /api/v1/query or /api/v1/query_range; null if it is neither. */
export function readPrometheus(json: JsonFile, source: CounterFile, collector: Collector): Reading | null {
  const { root, file } = json;
  const { findings } = collector;
  const top = { position: { file, line: 1 } };
  if (isObject(root) && root.status === 'error' && 'errorType' in root) {
    findings.fail(`Prometheus answered with an error: ${quote(String(root.error))}.`, top);
    return { file, how: [], leftOut: [] };
  }
  const result = resultOf(root);
  if (!result) return null;
  const locate = json.locate('metric');
  const [skipped, units] = [new Set<string>(), new Set<string>()];
  let count = 0;
  for (const [index, item] of result.entries()) {
    const { metric, value, values = [value] } = item as { metric: object; value?: unknown; values?: unknown };
    const labels: Labels = Object.fromEntries(Object.entries(metric).map(([key, text]) => [key, String(text)]));
    const position = locate(index);
    const reason = unwanted(labels);
    if (reason) skipped.add(reason);
    else count++;
    const found = !reason && channelOf(labels, source, collector, { position });
    if (!found) continue;
    const { channel, unit } = found;
    if (!unit) findings.fail('A series does not say whether it counts bits or bytes.', { position }, unitHint(source));
    else if (!Array.isArray(values) || !values.every((pair) => Array.isArray(pair) && countOf(pair[0]) < 1e11)) {
      findings.fail('A series has a value that is not a pair of Unix seconds and a number.', { position });
    } else {
      units.add(unit.name);
      for (const [seconds, text] of values) {
        collector.add(channel, pointOf(countOf(text), unit, { seconds: Number(seconds), zoned: true }, position));
      }
    }
  }
  if (count === 0) {
    const only = skipped.size > 0 ? `, only ${listOf([...skipped])}` : '';
    findings.fail(`This Prometheus reply holds no interface counters${only}.`, top, 'docs/counters.md has the query.');
  }
  return {
    file,
    how: [`a Prometheus reply with ${plural(count, 'series', 'series')}, in ${listOf([...units])}`],
    leftOut: skipped.size > 0 ? [`series of ${listOf([...skipped])}`] : [],
  };
}
