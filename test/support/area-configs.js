import { join } from 'node:path';
import { importConfigs } from '../../src/inventory/import/configs.ts';
import { inventoryText } from '../../src/inventory/import/sketch.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { InputError } from '../../src/network/diagnostics.ts';
import { project } from './project.js';

// Configs of networks with LANs and areas, written without mtrgen's templates.

export const PLATFORMS = ['ios', 'junos', 'bird'];

const portName = (platform, index) =>
  ({ ios: `GigabitEthernet0/${index}`, junos: `ge-0/0/${index}.0`, bird: `eth${index}` })[platform];
const maskOf = (length) => [24, 16, 8, 0].map((shift) => ((2 ** 32 - 2 ** (32 - length)) >>> shift) & 255).join('.');
const withMask = (prefix) => `${prefix.split('/')[0]} ${maskOf(prefix.split('/')[1])}`;

function ios({ name, loopback, area, ports, areas, overload, ospf, more }) {
  return [
    ['version 15.2', `hostname ${name}`, 'ip cef', '!'],
    ['interface Loopback0', ` ip address ${loopback} 255.255.255.255`, area !== null && ` ip ospf 1 area ${area}`, '!'],
    ports.map((port) => [
      `interface ${port.name}`,
      ` ip address ${withMask(port.address)}`,
      port.type !== 'broadcast' && ` ip ospf network point-to-${port.type === 'p2p' ? 'point' : 'multipoint'}`,
      port.hello && ` ip ospf hello-interval ${port.hello}`,
      port.priority === 0 && ' ip ospf priority 0',
      port.second !== undefined &&
        ` ip ospf multi-area ${port.second}${port.secondCost ? ` cost ${port.secondCost}` : ''}`,
      ` ip ospf ${port.process ?? 1} area ${port.area}`,
      port.cost && ` ip ospf cost ${port.cost}`,
      port.shut && ' shutdown',
      '!',
    ]),
    ['router ospf 1', overload && ' max-metric router-lsa', ospf],
    areas.map(([id, { type, summaries, defaultCost, range, hidden }]) => [
      type && ` area ${id} ${type}${summaries === false ? ' no-summary' : ''}`,
      defaultCost && ` area ${id} default-cost ${defaultCost}`,
      range && ` area ${id} range ${withMask(range)}${hidden ? ' not-advertise' : ''}`,
    ]),
    ['!', more, 'end'],
  ];
}

function junos({ name, loopback, area, ports, areas, overload, more }) {
  const inArea = (id, ...settings) => settings.map((text) => text && `set protocols ospf area 0.0.0.${id} ${text}`);
  return [
    `set system host-name ${name}`,
    ports.map((port) => [
      port.shut && `set interfaces ${port.name.split('.')[0]} disable`,
      `set interfaces ${port.name.replace('.', ' unit ')} family inet address ${port.address}`,
    ]),
    `set interfaces lo0 unit 0 family inet address ${loopback}/32`,
    overload && 'set protocols ospf overload',
    area !== null && inArea(area, 'interface lo0.0 passive'),
    ports.map((port) => {
      const entry = (...settings) => settings.map((text) => text && `interface ${port.name} ${text}`);
      const type = port.type !== 'broadcast' && `interface-type ${port.type}`;
      const own = entry(type, port.cost && `metric ${port.cost}`, port.hello && `hello-interval ${port.hello}`);
      return [
        inArea(port.area, ...own, ...entry(`priority ${port.priority ?? 128}`)),
        port.second !== undefined && inArea(port.second, ...entry('secondary', `metric ${port.secondCost}`)),
      ];
    }),
    areas.map(([id, { type, summaries, defaultCost, range, hidden }]) =>
      inArea(
        id,
        type && `${type} ${summaries === false ? 'no-summaries' : 'summaries'}`,
        defaultCost && `stub default-metric ${defaultCost}`,
        range && `area-range ${range}${hidden ? ' restrict' : ''}`,
      ),
    ),
    more,
  ];
}

function bird({ loopback, area, ports, areas, overload }) {
  const ids = [...new Set([area, ...ports.map((port) => port.area)])].filter((id) => id !== null).sort();
  return [
    `#mtrgen interface lo ${loopback}/32`,
    ports.map((port) => `#mtrgen interface ${port.name}${port.shut ? ' down' : ''} speed=1000 ${port.address}`),
    [`router id ${loopback};`, 'protocol device { }', 'protocol kernel { ipv4 { export all; }; }'],
    ['protocol ospf v2 core {', overload && '  stub router yes;', '  ipv4 { import all; export none; };'],
    ids.map((id) => {
      const { type, summaries = true, defaultCost, range, hidden } = Object.fromEntries(areas)[id] ?? {};
      return [
        `  area ${id} {`,
        type && `    ${type}; summary ${summaries ? 'yes' : 'no'};`,
        defaultCost && `    default cost ${defaultCost};`,
        range && `    networks { ${range}${hidden ? ' hidden' : ''}; };`,
        id === area && '    interface "lo" { stub; };',
        ports.map((port) => {
          const kind = { p2p: 'ptp', p2mp: 'ptmp', broadcast: 'broadcast' }[port.type];
          const settings = `cost ${port.cost}; hello ${port.hello ?? 10}; priority ${port.priority ?? 1};`;
          return port.area === id && `    interface "${port.name}" { type ${kind}; ${settings} };`;
        }),
        '  };',
      ];
    }),
    '}',
  ];
}

/**
 * `subnets` are such as `{ on: 'abc', area: 1, b: { cost: 7 } }`: a router is one letter, and subnet i is 10.0.i.0/24.
 * A port's cost is 10 plus its place on the subnet. `areas` holds settings by area, and `routers` those of one router.
 */
export function areaConfigs(platform, { subnets, areas = {}, routers = {} }) {
  const names = [...new Set(subnets.flatMap(({ on }) => [...on]))].sort();
  const files = names.map((name) => {
    const own = routers[name]?.platform ?? platform;
    const ports = subnets
      .flatMap(({ on, ...subnet }, index) =>
        [...on].flatMap((router, place) => {
          const usual = { area: 0, type: on.length > 2 ? 'broadcast' : 'p2p', cost: 10 + place };
          return router === name
            ? { address: `10.0.${index}.${place + 1}/24`, ...usual, ...subnet, ...subnet[name] }
            : [];
        }),
      )
      .map((port, index) => ({ name: portName(own, index), ...port }));
    const ids = [...new Set(ports.map(({ area }) => area))].sort();
    const router = { name, loopback: `10.255.0.${name.charCodeAt(0) - 96}`, area: ids[0], ports, ...routers[name] };
    router.areas = ids.map((id) => [id, { ...areas[id], ...routers[name]?.areas?.[id] }]);
    const lines = { ios, junos, bird }[own](router).flat(4);
    return [`configs/${name}.cfg`, `${lines.filter((line) => typeof line === 'string').join('\n')}\n`];
  });
  return Object.fromEntries(files);
}

/** The inventory if there is one, and the diagnostics either way: errors if there are any, else warnings and notes. */
function outcomeOf(action) {
  let result;
  try {
    result = action();
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    result = { diagnostics: cause.diagnostics.filter(({ severity }) => severity === 'error') };
  }
  const diagnostics = result.diagnostics.filter(({ code }) => code !== 'limited-ecmp');
  return { ...result, diagnostics, codes: diagnostics.map(({ code }) => code) };
}

/** Loads an inventory of these lines against the configs. */
export function loadWith(files, ...lines) {
  const text = ['current: configs', ...lines, 'traffic: { low: { model: gravity, total: 1G } }'].join('\n');
  const file = join(project({ ...files, 'net.yaml': text }), 'net.yaml');
  return { file, ...outcomeOf(() => loadInventory(file)) };
}

/** Imports the configs. `loaded` is what `plan` then reads. */
export function importOf(files, options) {
  const current = join(project(files), 'configs');
  const sketch = outcomeOf(() => importConfigs(current, { current, ...options }));
  if (!sketch.routers) return sketch;
  const text = inventoryText(sketch);
  const file = join(project({ 'net.yaml': text }), 'net.yaml');
  const names = sketch.routers.map(({ name }) => name).join('');
  return { ...sketch, text, file, names, loaded: outcomeOf(() => loadInventory(file)) };
}
