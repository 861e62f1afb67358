import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../network/diagnostics.ts';
import { readTypedFile } from '../../network/files.ts';
import { plural, quote } from '../../network/wording.ts';
import { TRAFFIC_LIMITS } from '../limits.ts';
import type { Reading } from '../reading.ts';
import { openTable } from '../tables/table.ts';
import { stateHint } from './advice.ts';
import type { Collector, CounterFile } from './collector.ts';
import { readGrafana } from './grafana.ts';
import { JsonFile } from './json.ts';
import { type Devices, readDevices, readPorts } from './librenms.ts';
import { readPrometheus } from './prometheus.ts';
import { isRouterOutput, readRouterOutput } from './router-output.ts';
import { readTable } from './table.ts';

const DEEPEST = 2;

/** The file itself, or those in a folder and its subfolders, but for hidden ones and editors' copies. */
function filesAt(path: string, depth = 0): string[] {
  let names: string[];
  try {
    if (!statSync(path).isDirectory()) return [path];
    names = depth < DEEPEST ? readdirSync(path).sort() : [];
  } catch {
    // Reading it says why.
    return [path];
  }
  return names
    .filter((name) => !/^[.#]|~$|^(Thumbs\.db|desktop\.ini)$/.test(name))
    .flatMap((name) => filesAt(join(path, name), depth + 1));
}

/** Reads each file as what its content shows it to be. Throws an InputError for one that cannot be opened. */
export function readFiles(sources: CounterFile[], collector: Collector): void {
  const { findings, readings, strangers, series, topology } = collector;
  const note = (reading: Reading | null, { file }: CounterFile, inFolder: boolean): void => {
    const [message, place] = ['This file holds counters in no known form.', { position: { file, line: 1 } }];
    const hint =
      'A table needs the headings router, interface, in_mbps and out_mbps. docs/counters.md has the other forms.';
    if (reading) readings.push(reading);
    else if (inFolder) findings.warn('counter-unknown', 'file', 'file', `${message} It is left out.`, place, hint);
    else findings.fail(message, place, hint);
  };
  const devices: Devices = new Map();
  // A list of ports waits for the list of devices.
  const waiting: (() => void)[] = [];
  for (const named of sources) {
    for (const file of filesAt(named.file)) {
      const [source, inFolder] = [{ ...named, file }, file !== named.file];
      try {
        const table = openTable(file, source.namedAt);
        const whole = () => readTypedFile(file, TRAFFIC_LIMITS.trafficBytes, source.namedAt);
        if (isRouterOutput(table.head)) note(readRouterOutput(whole(), source, collector), source, inFolder);
        else if (/^\s*(\{\s*["}]|\[\s*[{\]])/.test(table.head)) {
          const json = new JsonFile(file, whole());
          const read = () => readPorts(json, devices, source, collector) ?? readPrometheus(json, source, collector);
          if (readDevices(json, devices)) readings.push({ file, how: ["LibreNMS's list of devices"], leftOut: [] });
          else waiting.push(() => note(read(), source, inFolder));
        } else note(readTable(table, source, collector) ?? readGrafana(table, source, collector), source, inFolder);
      } catch (cause) {
        if (!(inFolder && cause instanceof InputError && cause.diagnostics[0].code === 'not-text')) throw cause;
        note(null, source, inFolder);
      }
    }
  }
  for (const read of waiting) read();

  const [[name, place] = []] = strangers;
  if (name !== undefined && place) {
    const others =
      strangers.size > 1
        ? `, and nor ${strangers.size > 2 ? 'are' : 'is'} ${plural(strangers.size - 1, 'other name')}`
        : '';
    const message = `${quote(name)} is no router of the inventory${others}.`;
    const source = { ...sources[0], ...sources.find(({ file }) => file === place.position?.file) };
    const hint = `${topology.index.hint(name)} If the file is about one router: ${stateHint(source, { router: 'NAME' }).replace('S', 's')}`;
    if (series.size === 0) findings.fail(message, place, hint);
    else
      findings.warn(
        'counter-unknown',
        'router',
        'name',
        `${message} Those counters are left out.`,
        place,
        topology.index.hint(name),
      );
  } else if (series.size === 0 && !findings.failed) {
    findings.fail(`There are no counters in ${sources[0]?.file ?? 'this list'}.`, { position: sources[0]?.namedAt });
  }
}
