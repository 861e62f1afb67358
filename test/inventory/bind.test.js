import { truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ownTopologies } from '../../src/inventory/configs/blind-spots.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { InputError } from '../../src/network/diagnostics.ts';
import { encodeText } from '../../src/network/text.ts';
import { CANARY, configFiles, configText, triangleRouters } from '../support/configs.js';
import { project } from '../support/project.js';

const LINKS = ['[ams, ber]', '[ber, cph]', '[ams, cph]'];

/** Loads the triangle after `edit` has changed its routers' configs and the parts of its inventory. */
function load(edit = () => {}) {
  const stated = { ams: '', ber: '', cph: '' };
  const parts = { ...triangleRouters(), stated, links: [...LINKS], top: [], files: {} };
  edit(parts);
  const { links, top, files, prepare, stated: _, ...routers } = parts;
  const inventory = [
    'current: configs',
    'routers:',
    ...Object.entries(stated).map(([name, entry]) => `  ${name}: { ${entry} }`),
    'links:',
    ...links.map((link) => `  - { endpoints: ${link} }`),
    'traffic: { low: { model: gravity, total: 1G } }',
    ...top,
  ];
  const folder = project({
    ...configFiles(Object.values(routers).filter(Boolean)),
    ...files,
    'net.yaml': inventory.join('\n'),
  });
  prepare?.(folder);
  let result;
  try {
    result = loadInventory(join(folder, 'net.yaml'));
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    result = { diagnostics: cause.diagnostics };
  }
  expect(JSON.stringify(result.diagnostics)).not.toContain(CANARY);
  return result;
}

const place = ({ position }) => `${basename(position.file)}:${position.line}`;
const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');
const endsOf = ({ network }, field) => network.links.map(({ ends }) => ends.map((end) => end[field]));
const stranger = (name, ...ports) => ({ name, form: 'ios', loopback: '10.255.0.9', ports });
function set(target, changes) {
  Object.assign(target, changes);
}

describe('saved configs fill the inventory', () => {
  test('with platforms, loopbacks, interfaces, addresses, capacities and metrics', () => {
    const loaded = load(({ ams, ber, stated }) => {
      ber.ports[0].bandwidth = 200;
      ams.ports.push({ address: '192.0.2.1/24', area: null });
      stated.ams = 'edge: [gi0/2]';
    });
    expect(loaded.network.routers).toMatchObject([
      { platform: 'ios', loopback: '10.255.0.1', edge: ['GigabitEthernet0/2'] },
      { platform: 'junos', loopback: '10.255.0.2' },
      { platform: 'junos', loopback: '10.255.0.3' },
    ]);
    expect(endsOf(loaded, 'interface')).toEqual([
      ['GigabitEthernet0/0', 'ge-0/0/0.0'],
      ['ge-0/0/1.0', 'ge-0/0/0.0'],
      ['GigabitEthernet0/1', 'ge-0/0/1.0'],
    ]);
    expect(endsOf(loaded, 'address')[2]).toEqual(['10.0.0.4/31', '10.0.0.5/31']);
    expect(endsOf(loaded, 'current').flat()).toEqual([10, 20, 30, 40, 50, 60].map((low) => ({ high: low, low })));
    expect(loaded.network.links.map(({ capacity }) => capacity)).toEqual([200, 1000, 1000]);
    expect(loaded.diagnostics.map(({ code }) => code)).toEqual(['limited-ecmp']);
  });

  const parallel = ({ ams, ber }) => {
    ams.ports.push({ address: '10.0.1.0/31', bandwidth: 100 });
    ber.ports.push({ address: '10.0.1.1/31' });
  };
  test.each([
    ['a named end', '["ams:Gi0/0", ber]', ['0/2', '0/0']],
    ['a subnet', '[ams, ber], subnet: 10.0.0.0/31', ['0/2', '0/0']],
    ['the order of the interfaces', '[ams, ber]', ['0/0', '0/2']],
  ])('parallel links are told apart by %s', (_, last, expected) => {
    const loaded = load((parts) => {
      parallel(parts);
      parts.links.push(last);
    });
    const names = endsOf(loaded, 'interface').map(([name]) => name.slice(-3));
    expect([names[0], names[3]]).toEqual(expected);
    expect(loaded.diagnostics.some(({ code }) => code === 'link-guessed')).toBe(last === '[ams, ber]');
  });

  test('parallel links are told apart by capacity', () => {
    const loaded = load((parts) => {
      parallel(parts);
      parts.links.unshift('[ams, ber], capacity: 100M');
    });
    expect(endsOf(loaded, 'address')[0]).toEqual(['10.0.1.0/31', '10.0.1.1/31']);
  });

  test('unnumbered links are found by their descriptions, and otherwise need names', () => {
    const unnumber = ({ ams, ber, cph }) => {
      for (const port of [...ams.ports, ...ber.ports, ...cph.ports]) port.address = null;
    };
    expect(errorsOf(load(unnumber)).map(({ code }) => code)).toEqual(Array(3).fill('ambiguous-link'));
    const loaded = load((parts) => {
      unnumber(parts);
      const far = { ams: ['cph', 'ber'], ber: ['ams', 'cph'], cph: ['ber', 'ams'] };
      for (const name in far) for (const i of [0, 1]) parts[name].ports[i].description = `${name} -> ${far[name][i]}`;
    });
    expect(endsOf(loaded, 'interface')[0]).toEqual(['GigabitEthernet0/1', 'ge-0/0/0.0']);
    expect(endsOf(loaded, 'address').flat()).toEqual(Array(6).fill(null));
  });

  test('a link at maximum metric and an overloaded router stay drained', () => {
    const drained = ({ network }) => network.links.map((link) => link.drained);
    expect(drained(load(({ cph }) => set(cph.ports[0], { cost: 65535 })))).toEqual([false, true, false]);
    const overloaded = load(({ ams }) => set(ams, { overload: true }));
    expect(drained(overloaded)).toEqual([true, false, true]);
    expect(endsOf(overloaded, 'current')[0]).toEqual([
      { high: 65535, low: 65535 },
      { high: 20, low: 20 },
    ]);
  });

  test('a topology that nothing is steered into carries nothing', () => {
    const loaded = load(({ ber }) => {
      ber.more = [
        ...topology('voice', 32),
        'protocols > ospf > area 0.0.0.0 > interface ge-0/0/0.0 > topology voice metric 7',
      ];
    });
    expect(endsOf(loaded, 'current')[0][1]).toEqual({ high: 20, low: 20 });
  });

  test.each([
    ['no file', null, true, '10.0.0.3/31'],
    ['a bare config', { name: 'cph', form: 'set', ports: [] }, true, '10.0.0.3/31'],
    ['a finished config', triangleRouters().cph, false, '10.0.0.3/31'],
  ])('a new router with %s', (_, cph, isNew, address) => {
    const loaded = load((parts) => {
      set(parts, { cph });
      parts.stated.cph = 'new: true';
      parts.links[1] = '[ber, "cph:ge-0/0/0"]';
    });
    expect(loaded.network.routers[2]).toMatchObject({ isNew, loopback: expect.stringMatching(/^10\.255\./) });
    expect(loaded.network.links[1].ends[1]).toMatchObject({ address, interface: 'ge-0/0/0.0' });
  });

  test('a config with no addresses needs its interfaces named, and contradicts no subnet', () => {
    const strip = ({ ber, files }) =>
      set(files, { 'configs/ber.cfg': configText(ber).replace(/^set interfaces.*\n/gm, '') });
    expect(errorsOf(load(strip))[0].message).toContain('The saved config of ber has no addresses');
    const loaded = load((parts) => {
      strip(parts);
      set(parts.links, ['["ams:Gi0/0", "ber:ge-0/0/0"], subnet: 10.0.0.0/31', '["ber:ge-0/0/1", "cph:ge-0/0/0"]']);
    });
    expect(endsOf(loaded, 'current')[0][1].low).toBe(20);
  });

  test("a configured ECMP limit becomes the router's", () => {
    const { network } = load(({ ams }) => set(ams, { ospf: [' maximum-paths 1'] }));
    expect(network.routers.map(({ maxPaths }) => maxPaths)).toEqual([1, 16, 16]);
  });

  test("the configs' platform wins over the default one", () => {
    expect(load(({ top }) => top.push('defaults: { platform: junos }')).network.routers[0].platform).toBe('ios');
  });
});

describe('the folder', () => {
  const fileOf = (loaded) => basename(loaded.configs.get('ams').file);

  test.each(['ams', 'ams.txt', 'AMS.CFG', 'ams.example.net', 'ams.example.net.cfg', 'ams_config.2025-03-01@10:00:00'])(
    'may name a backup %s',
    (file) => expect(fileOf(load(({ ams }) => set(ams, { file })))).toBe(file),
  );

  test("may name a backup after the router's host", () => {
    const loaded = load(({ ams, stated }) => {
      ams.file = '192.0.2.7';
      stated.ams = 'host: 192.0.2.7';
    });
    expect(fileOf(loaded)).toBe('192.0.2.7');
  });

  test("gives the newest of Ansible's backups, and says so", () => {
    const loaded = load(({ ams, files }) => {
      ams.file = 'ams_config.2025-03-01@10:00:00';
      files['configs/ams_config.2025-02-28@23:00:00'] = 'stale';
    });
    expect(fileOf(loaded)).toBe('ams_config.2025-03-01@10:00:00');
    expect(loaded.diagnostics.map(({ code }) => code)).toContain('config-chosen');
  });

  test('gives a file to the longest router name that fits', () => {
    const loaded = load((parts) => {
      parts.ber.name = 'ams.2';
      delete parts.stated.ber;
      parts.stated['ams.2'] = '';
      parts.links = LINKS.map((link) => link.replace('ber', 'ams.2'));
    });
    expect([...loaded.configs.values()].map(({ file }) => basename(file))).toEqual(['ams.cfg', 'cph.cfg', 'ams.2.cfg']);
  });

  test('may hold hidden files, copies and anything else', () => {
    const junk = ['.ams.cfg.swp', 'ams.cfg~', '.git/config', 'README.md', 'host_vars/ams.yml', 'amsterdam.cfg'];
    const loaded = load(({ files }) => set(files, Object.fromEntries(junk.map((name) => [`configs/${name}`, '{']))));
    expect(loaded.diagnostics.map(({ code }) => code)).toEqual(['limited-ecmp']);
  });

  test.each(['utf-8', 'utf-16le', 'latin1'])('may be in %s, which is remembered', (charset) => {
    const encoding = { charset, bom: charset !== 'latin1' };
    const loaded = load(({ ams, files }) => {
      ams.ports[0].description = 'Liège';
      files['configs/ams.cfg'] = encodeText(configText(ams), encoding);
    });
    expect(loaded.configs.get('ams').encoding).toEqual(encoding);
    expect(endsOf(loaded, 'current')[0][0].low).toBe(10);
  });

  test.each([
    ['empty-config', 1, 'empty', ' \n\n'],
    ['cli-error', 3, 'CLI error', `ams>show running-config\n      ^\n% Invalid input detected at '^' marker.\n`],
    ['cli-error', 2, 'CLI error', '\nerror: permission denied: configuration\n'],
    ['not-a-config', 1, 'not a Junos, IOS or BIRD', `<html>${CANARY}</html>`],
    ['unreadable-config', 1, 'compressed', Buffer.from([0x1f, 0x8b, 8, 0])],
    ['unsupported-platform', 2, 'NX-OS', `hostname ams\nfeature ospf\nusername a password 5 ${CANARY}\n`],
    [
      'unsupported-platform',
      2,
      'IOS XR',
      'Building configuration...\n!! IOS XR Configuration 7.3.2\nhostname ams\nend\n',
    ],
    [
      'unsupported-platform',
      2,
      'Arista EOS',
      '! Command: show running-config\n! device: ams (vEOS, EOS-4.28.0F)\nhostname ams\nend\n',
    ],
    ['unsupported-platform', 3, 'FRR', 'Current configuration:\n!\nfrr version 8.4\nhostname ams\nend\n'],
    [
      'unsupported-platform',
      3,
      'NX-OS, EOS or FRR',
      'hostname ams\ninterface Ethernet1\n   ip address 10.0.0.0/31\nend\n',
    ],
    ['unsupported-platform', 1, 'VyOS', "set interfaces ethernet eth0 address '10.0.0.0/31'\n"],
  ])('refuses with %s on line %i: %s', (code, line, words, content) => {
    const errors = errorsOf(load(({ files }) => set(files, { 'configs/ams.cfg': content })));
    expect(errors).toMatchObject([{ code, message: expect.stringContaining(words) }]);
    expect(place(errors[0])).toBe(`ams.cfg:${line}`);
  });

  test("does not take a banner's words for another platform", () => {
    expect(errorsOf(load(({ ams }) => set(ams, { more: ['banner login ^C', 'feature ospf', '^C'] })))).toEqual([]);
  });

  test('refuses an oversized backup unread', () => {
    const prepare = (folder) => truncateSync(join(folder, 'configs/ams.cfg'), 65 * 2 ** 20);
    expect(errorsOf(load((parts) => set(parts, { prepare })))[0].message).toContain('over the limit of 64 MiB');
  });
});

function topology(name, id) {
  return [
    `routing-options > topologies > family inet > topology ${name}`,
    `protocols > ospf > topology ${name} topology-id ${id}`,
  ];
}

function lan(cost) {
  return ({ ams, ber, cph }) => {
    for (const [i, { ports }] of [ams, ber, cph].entries())
      ports.push({ address: `10.9.0.${i + 1}/24`, p2p: false, cost });
  };
}

function onLink(router, statement) {
  router.more = [`protocols > ospf > area 0.0.0.0 > interface ge-0/0/0.0 > ${statement}`];
}

function jumbo({ ber }) {
  ber.more = ['interfaces > ge-0/0/0 > mtu 9192', 'interfaces > ge-0/0/0 > unit 0 > family inet > mtu 9000'];
}

function masks({ ams, ber }) {
  ams.ports[0].address = '10.8.0.1/24';
  ber.ports[0].address = '10.8.0.2/30';
}

function sameId({ ber, cph }) {
  for (const router of [ber, cph]) router.more = ['routing-options > router-id 10.1.1.1'];
}

test('an adjacency forms if the end with the smaller MTU ignores it', () => {
  const loaded = load((parts) => {
    jumbo(parts);
    parts.files['configs/ams.cfg'] = configText(parts.ams).replace(' ip ospf cost 10', '$&\n ip ospf mtu-ignore');
  });
  expect(loaded.diagnostics.map(({ code }) => code)).toEqual(['limited-ecmp']);
});

test('a link has the settings of its own address, where OSPF is set by address', () => {
  for (const link of ['[ams, ber]', '[ams, "ber:ge-0/0/0"]']) {
    const loaded = load(({ ber, links, files }) => {
      links[0] = link;
      files['configs/ber.cfg'] = configText(ber)
        .replace(/^set interfaces ge-0\/0\/0 /m, 'set interfaces ge-0/0/0 unit 0 family inet address 9.9.9.1/24\n$&')
        .replaceAll('interface ge-0/0/0.0', 'interface 10.0.0.1')
        .concat('set protocols ospf area 0.0.0.7 interface 9.9.9.1 metric 700\n');
    });
    expect(loaded.network.links[0].ends[1]).toMatchObject({ address: '10.0.0.1/31', current: { low: 20 } });
  }
});

describe('an automatic cost at a speed that neither config shows', () => {
  // biome-ignore format: a table
  test.each([
    ['nothing', '[ber, cph]', [], null, true],
    ['a stated capacity', '[ber, cph], capacity: 40G', [], 10, false],
    ['the default capacity', '[ber, cph]', ['defaults: { capacity: 20G }'], 20, true],
    ['a capacity that an import assumed', '[ber, cph], capacity: 1G, metric: 400 }  # capacity assumed {', [], 400, true],
  ])('with %s', (_, link, top, cost, locked) => {
    const loaded = load((parts) => {
      for (const port of [parts.ber.ports[1], parts.cph.ports[0]]) set(port, { name: 'ae3.0', cost: null });
      for (const router of [parts.ber, parts.cph]) router.more = ['protocols > ospf > reference-bandwidth 400g'];
      parts.links[1] = link;
      parts.top.push(...top);
    });
    expect(loaded.network.links.map((one) => one.locked)).toEqual([false, locked, false]);
    if (cost) expect(endsOf(loaded, 'current')[1]).toEqual(Array(2).fill({ high: cost, low: cost }));
    const [found, more] = loaded.diagnostics.filter(({ code }) => code.startsWith('cost-'));
    expect([found.code, more]).toEqual([locked ? 'cost-guessed' : 'cost-inferred', undefined]);
    if (locked) expect(found.hint).toContain('- { endpoints: ["ber:ae3.0", "cph:ae3.0"], capacity: SPEED }');
  });
});

test("a plan for one topology neither claims nor trips over the operator's own", () => {
  const loaded = load(({ ber, top }) => {
    ber.more = [
      ...topology('voice', 32),
      'policy-options > policy-statement MTRGEN-ECMP > then > load-balance per-packet',
    ];
    top.push('topologies: 1');
  });
  expect(loaded.diagnostics.map(({ code }) => code).sort()).toEqual(['limited-ecmp', 'other-topology']);
  expect(ownTopologies(loaded.configs, loaded.network)).toEqual([]);
});

// biome-ignore format: a table
const ERRORS = [
  ['missing-config', 'cph has no saved config.', (parts) => set(parts, { cph: null })],
  ['ambiguous-config', 'ams has more than one saved config: ams.cfg and ams.txt.', ({ ams, files }) => set(files, { 'configs/ams.txt': configText(ams) })],
  ['missing-config', /has no core\/ams.cfg.$/, ({ stated }) => set(stated, { ams: 'config: core/ams.cfg' })],
  ['invalid-value', /is not inside the folder of saved configs/, ({ stated }) => set(stated, { ams: 'config: ../ams.cfg' })],
  ['invalid-value', /^An entry of "ignore" is router:interface/, ({ top }) => top.push('ignore: [ams]')],
  ['ignored-interface', 'ams:GigabitEthernet0/0 is used here, but is listed under "ignore".', ({ top, links }) => { top.push('ignore: ["ams:Gi0/0"]'); links[0] = '["ams:Gi0/0", ber]'; }],
  ['no-adjacency', /: their IP MTUs differ \(1500 and 9000\).$/, (parts) => { jumbo(parts); parts.ams.ports.pop(); parts.cph.ports.pop(); parts.links.pop(); }],
  ['no-adjacency', /: their masks differ \(10.8.0.1\/24 and 10.8.0.2\/30\).$/, masks],
  ['wrong-router', 'This file is named for ams, but its hostname is that of ber.', ({ ams }) => set(ams, { hostname: 'ber' })],
  ['platform-differs', 'The inventory says that ams runs junos, but ams.cfg is a config for ios.', ({ stated }) => set(stated, { ams: 'platform: junos' })],
  ['missing-interface', 'ams has no interface GigabitEthernet0/10 in ams.cfg.', ({ links }) => set(links, { 0: '["ams:gi0/10", ber]' })],
  ['missing-interface', 'ber has no interface ge-0/0/7.0 in ber.cfg.', ({ stated }) => set(stated, { ber: 'edge: [ge-0/0/7]' })],
  ['duplicate-interface', 'Interface GigabitEthernet0/0 of ams is already used on line 7.', ({ links }) => { links[0] = '["ams:gi0/0", ber]'; links[2] = '["ams:GigabitEthernet0/0", cph]'; }],
  ['inactive-interface', 'ams:GigabitEthernet0/0 is shut down or deactivated.', ({ ams }) => set(ams.ports[0], { shut: true })],
  ['inactive-interface', 'cph:ge-0/0/0.0 is passive in OSPF.', ({ cph }) => set(cph.ports[0], { passive: true })],
  ['inactive-interface', 'ber:ge-0/0/1.0 is not in OSPF.', ({ ber }) => set(ber.ports[1], { area: null })],
  ['inactive-interface', /^ber:ge-0\/0\/1.0 is not in OSPF: .*deactivated/, ({ ber, files }) => set(files, { 'configs/ber.cfg': `${configText(ber)}deactivate protocols ospf area 0.0.0.0 interface ge-0/0/1.0\n` })],
  ['inactive-interface', 'ber:ge-0/0/0.0 is in the VRF or routing instance blue.', ({ ber, links }) => { ber.ports[0].vrf = 'blue'; links[0] = '[ams, "ber:ge-0/0/0"]'; }],
  ['edge-in-vrf', 'The edge interface ber:ge-0/0/2.0 is in the VRF or routing instance blue.', ({ ber, stated }) => { ber.ports.push({ address: '192.0.2.1/24', vrf: 'blue' }); stated.ber = 'edge: [ge-0/0/2]'; }],
  ['address-differs', 'The inventory puts this link in 10.7.0.0/31, but ams:GigabitEthernet0/0 has 10.0.0.0/31, and ber:ge-0/0/0.0 has 10.0.0.1/31.', ({ links }) => set(links, { 0: '["ams:Gi0/0", "ber:ge-0/0/0"], subnet: 10.7.0.0/31' })],
  ['address-differs', 'The inventory puts this link in 10.7.0.0/31, but ams:GigabitEthernet0/0 has 10.0.0.0/31, and ber:ge-0/0/0.0 has 10.0.0.1/31.', ({ links }) => set(links, { 0: '[ams, ber], subnet: 10.7.0.0/31' })],
  ['address-differs', 'The ends of this link are not in one subnet: ams:GigabitEthernet0/0 has 10.0.0.1/30, and ber:ge-0/0/0.0 has 10.0.0.1/31.', ({ ams, links }) => { ams.ports[0].address = '10.0.0.1/30'; links[0] = '["ams:Gi0/0", "ber:ge-0/0/0"]'; }],
  ['address-differs', /^Both ends of this link have the same address/, ({ ams }) => set(ams.ports[0], { address: '10.0.0.1/31' })],
  ['missing-link', 'The saved configs have no unlisted link between ams and ber.', ({ links }) => links.push('[ams, ber]')],
  ['unlisted-link', 'OSPF runs between ams:GigabitEthernet0/1 and cph:ge-0/0/1.0 on 10.0.0.4/31, but the inventory lacks this link.', ({ links }) => links.pop()],
  ['area-differs', /^ams:GigabitEthernet0\/0, .* are in area 0, but the inventory says area 0.0.1.0.$/, ({ top }) => top.push('ospf: { area: 256 }')],
  ['area-differs', 'ams:GigabitEthernet0/1 is in area 0, but cph:ge-0/0/1.0 is in area 5.', ({ cph }) => set(cph.ports[1], { area: 5 })],
  ['several-processes', 'The links of ams are in OSPF processes 1 and 2, which share no routes.', ({ ams }) => { ams.ports[1].process = 2; ams.more = ['router ospf 2', '!']; }],
  ['mt-id-in-use', 'MT-ID 32 is in use by the topology "video" on ber.', ({ ber }) => set(ber, { more: topology('video', 32) })],
  ['shared-lan', /^10.9.0.0\/24 \(ams, ber and cph\) is a LAN/, lan(40)],
  ['shared-lan', /^10.0.0.0\/29 \(ams, ber and dub\) is a LAN/, (parts) => { parts.ams.ports[0].address = '10.0.0.6/29'; parts.ber.ports[0].address = '10.0.0.1/29'; parts.dub = stranger('dub', { address: '10.0.0.5/29' }); }],
];

// biome-ignore format: a table
const WARNINGS = [
  ['ignore-unused', 'ams has no interface GigabitEthernet0/9', ({ top }) => top.push('ignore: ["ams:Gi0/9"]')],
  ['ignored-interface', 'on cph:ge-0/0/2.0,', ({ cph, top }) => { cph.ports.push({ address: '10.0.0.1/31' }); top.push('ignore: ["cph:ge-0/0/2"]'); }],
  ['no-adjacency', 'ber:ge-0/0/0.0: their hello intervals differ (10 s and 2 s)', ({ ber }) => onLink(ber, 'hello-interval 2')],
  ['no-adjacency', ': their dead intervals differ (40 s and 90 s).', ({ ber }) => onLink(ber, 'dead-interval 90')],
  ['no-adjacency', 'forms no adjacency with ber:ge-0/0/1.0 (authentication)', (parts) => { parts.cph = null; parts.stated.cph = 'new: true'; parts.ber.ports[1].guarded = 'out'; }],
  ['no-adjacency', 'their IP MTUs differ', (parts) => { jumbo(parts); parts.links.shift(); }],
  ['no-adjacency', 'their masks differ', (parts) => { masks(parts); parts.links.shift(); }],
  ['no-adjacency', 'both routers have the ID 10.1.1.1', (parts) => { sameId(parts); parts.links.splice(1, 1); }],
  ['duplicate-router-id', 'ber and cph have the same router ID', (parts) => { sameId(parts); parts.links.splice(1, 1); }],
  ['other-igp', 'EIGRP runs on ams.', ({ ams }) => set(ams, { more: ['router eigrp 7', ' network 10.0.0.0', '!'] })],
  ['hostname-differs', 'ams (hostname old-ams)', ({ ams }) => set(ams, { hostname: 'old-ams' })],
  ['loopback-differs', 'ber (10.1.1.1)', ({ stated }) => set(stated, { ber: 'loopback: 10.1.1.1' })],
  ['process-differs', 'ams (1)', ({ top }) => top.push('ospf: { process: 9 }')],
  ['metric-overridden', 'on ber:ge-0/0/0.0 (20, not 10).', ({ links }) => set(links, { 0: '[ams, ber], metric: 10' })],
  ['capacity-differs', 'ams:GigabitEthernet0/0 (1 Gbit/s)', ({ links }) => set(links, { 0: '[ams, ber], capacity: 10G' })],
  ['cost-inferred', 'ams:Port-channel1 (100, for 1 Gbit/s from the far end)', ({ ams }) => { set(ams.ports[0], { name: 'Port-channel1', cost: null }); ams.ospf = [' auto-cost reference-bandwidth 100000']; }],
  ['network-type', 'ams:GigabitEthernet0/0 – ber:ge-0/0/0.0', ({ ams }) => set(ams.ports[0], { p2p: false })],
  ['drained', 'at ber (overloaded).', ({ ber }) => set(ber, { overload: true })],
  ['shared-lan', '10.9.0.0/24 (ams, ber and cph)', lan(1000)],
  ['unknown-neighbour', 'cph:ge-0/0/2.0', ({ cph }) => cph.ports.push({ address: '10.8.0.0/31' })],
  ['outside-router', 'inventory: dub. They get no high topology. Traffic among ams and cph can pass', (parts) => { parts.ams.ports.push({ address: '10.8.0.0/31' }); parts.cph.ports.push({ address: '10.8.0.2/31' }); parts.dub = stranger('dub', { address: '10.8.0.1/31' }, { address: '10.8.0.3/31' }); }],
  ['other-area', 'Paths through another area join ams and ber.', ({ ams, ber }) => { ams.ports.push({ address: '10.8.0.0/31', area: 3 }); ber.ports.push({ address: '10.8.0.1/31', area: 3 }); }],
  ['other-topology', '("video") run on cph', ({ cph }) => set(cph, { more: topology('video', 40) })],
  ['topology-adopted', '"voice" already exists on cph', ({ cph }) => set(cph, { more: topology('voice', 40) })],
  ['bgp', 'on ams and cph.', ({ ams, cph }) => { ams.more = ['router bgp 64500', ' neighbor 10.255.0.3 remote-as 64500', '!']; cph.more = ['protocols > bgp > group in > neighbor 10.255.0.1']; }],
  ['static', 'on ber.', ({ ber }) => set(ber, { more: ['routing-options > static > route 198.51.100.0/24 next-hop 10.0.0.0'] })],
  ['redistribution', 'on ams.', ({ ams }) => set(ams, { ospf: [' redistribute connected subnets'] })],
  ['default-route', 'on ams.', ({ ams }) => set(ams, { ospf: [' default-information originate always'] })],
  ['summary', 'on cph.', ({ cph }) => set(cph, { more: ['protocols > ospf > area 0.0.0.0 > area-range 10.0.0.0/8'] })],
  ['mpls', 'on ber.', ({ ber }) => set(ber, { more: ['protocols > ldp > interface ge-0/0/0.0', 'protocols > mpls > interface ge-0/0/0.0'] })],
  ['te-tunnel', 'on ams.', ({ ams }) => set(ams, { more: ['interface Tunnel1', ' ip unnumbered Loopback0', ' tunnel mode mpls traffic-eng', '!'] })],
  ['limited-ecmp', 'on ams (1), ber (1) and cph (1). The plan and its figures keep the configured limit on ams.', ({ ams }) => set(ams, { ospf: [' maximum-paths 1'] })],
];

describe('an inventory that disagrees with the configs', () => {
  test.each(ERRORS)('is refused with %s: %s', (code, message, edit) => {
    const errors = errorsOf(load(edit));
    expect(errors).toMatchObject([
      { code, message: typeof message === 'string' ? message : expect.stringMatching(message) },
    ]);
    expect(place(errors[0])).toMatch(/:\d+$/);
  });

  test('gets every fault in one run', () => {
    const errors = errorsOf(
      load(({ ams, ber, files, stated }) => {
        ams.ports[0].shut = true;
        ber.more = topology('video', 32);
        stated.dub = '';
        files['configs/cph.cfg'] = '';
      }),
    );
    expect(errors.map(({ code }) => code).sort()).toEqual([
      'empty-config',
      'inactive-interface',
      'missing-config',
      'mt-id-in-use',
    ]);
  });

  test.each(WARNINGS)('or with the model, gets one warning for %s: %s', (code, words, edit) => {
    const loaded = load(edit);
    expect(errorsOf(loaded)).toEqual([]);
    const found = loaded.diagnostics.filter((diagnostic) => diagnostic.code === code);
    expect(found).toMatchObject([{ severity: 'warning', message: expect.stringContaining(words) }]);
  });
});
