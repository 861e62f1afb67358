import { plural } from '../../network/wording.ts';
import type { Reading } from '../reading.ts';
import type { Collector, CounterFile } from './collector.ts';
import { countOf, isObject, type JsonFile, type JsonObject } from './json.ts';

/** Bytes a second, over the last poll. */
const RATES = { in: 'ifInOctets_rate', out: 'ifOutOctets_rate' } as const;

/** Each device's names and address, by its `device_id`. */
export type Devices = Map<string, string[]>;

function listIn({ root }: JsonFile, ...keys: string[]): JsonObject[] | null {
  const list = isObject(root) ? keys.map((key) => root[key]).find(Array.isArray) : undefined;
  return list?.filter(isObject) ?? null;
}

function namesOf({ hostname, sysName, display, ip }: JsonObject): string[] {
  return [hostname, sysName, display, ip]
    .filter((name): name is string => typeof name === 'string' && name !== '')
    .map((name) => name.trim());
}

/** Adds the reply to /api/v0/devices; false if it is not one. */
export function readDevices(json: JsonFile, devices: Devices): boolean {
  const list = listIn(json, 'devices');
  for (const device of list ?? []) devices.set(String(device.device_id), namesOf(device));
  return list !== null;
}

/** A port that is not polled keeps its last rate, and one that has never been up has none. */
function rateOf(port: JsonObject, key: string): number {
  if (/^(down|lowerLayerDown|notPresent)$/.test(String(port.ifOperStatus))) return 0;
  return Number(port.disabled) === 1 ? Number.NaN : countOf(port[key]);
}

/** The reply to /api/v0/ports; null if it is not one. */
export function readPorts(json: JsonFile, devices: Devices, source: CounterFile, collector: Collector): Reading | null {
  const ports = listIn(json, 'ports', 'port');
  if (!ports) return null;
  const locate = json.locate('ifName');
  for (const [index, port] of ports.entries()) {
    const position = locate(index);
    const name = port.ifName ?? port.ifDescr;
    if (typeof name !== 'string' || !Object.values(RATES).some((key) => key in port)) {
      const hint = `Ask for /api/v0/ports?columns=device_id,ifName,ifOperStatus,${RATES.in},${RATES.out}.`;
      collector.findings.fail('A port has no name, or no rates.', { position }, hint);
      continue;
    }
    if (Number(port.deleted) === 1) continue;
    const names = source.router ? [source.router] : [...namesOf(port), ...(devices.get(String(port.device_id)) ?? [])];
    if (names.length === 0) {
      const hint =
        'Save the reply to /api/v0/devices too, and list both files: "counters: [ports.json, devices.json]".';
      collector.findings.fail("Nothing gives the name of a port's device.", { position }, hint);
      continue;
    }
    const router = collector.findRouter(names, () => ({ position }));
    if (router === undefined) continue;
    for (const direction of ['in', 'out'] as const) {
      const mbps = (rateOf(port, RATES[direction]) * 8) / 1e6;
      collector.add({ router, interface: name, direction, queue: null }, { time: null, mbps, position });
    }
  }
  return { file: json.file, how: [`${plural(ports.length, 'port')} from LibreNMS, in byte/s`], leftOut: [] };
}
