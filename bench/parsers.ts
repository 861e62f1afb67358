// Ten times the config should take about ten times as long. Usage: npm run bench:parsers [-- LINES]
import { ios } from '../src/platforms/ios/index.ts';
import { junos } from '../src/platforms/junos/index.ts';
import { loadTemplates } from '../src/platforms/load-templates.ts';
import type { Platform, Target } from '../src/platforms/platform.ts';
import { fixed, table } from './markdown.ts';

const REPEATS = 3;

interface Sample {
  name: string;
  platform: Platform;
  /** The interface that the plan changes. */
  link: string;
  head: string;
  /** One subinterface in OSPF, with a filter and a prefix of its own. */
  unit(number: number, port: number, address: string): string;
}

const SAMPLES: Sample[] = [
  {
    name: 'Junos, set form',
    platform: junos,
    link: 'xe-9/0/0.0',
    head: `set groups CORE protocols ospf area <*> interface <ge-*> hello-interval 2
set apply-groups CORE
set interfaces xe-9/0/0 unit 0 family inet address 192.0.2.0/31
set protocols ospf area 0.0.0.0 interface xe-9/0/0.0 metric 10
`,
    unit: (number, port, address) => `set interfaces ge-0/0/${port} unit ${number} description "customer; {${address}}"
set interfaces ge-0/0/${port} unit ${number} family inet address ${address}/31
set interfaces ge-0/0/${port} unit ${number} family inet filter input F${port}-${number}
set protocols ospf area 0.0.0.0 interface ge-0/0/${port}.${number} metric 20
set policy-options prefix-list CUSTOMERS ${address}/31
set firewall family inet filter F${port}-${number} term own from source-address ${address}/31
set firewall family inet filter F${port}-${number} term own then accept
`,
  },
  {
    name: 'Junos, curly form',
    platform: junos,
    link: 'xe-9/0/0.0',
    head: `interfaces { xe-9/0/0 { unit 0 { family inet { address 192.0.2.0/31; } } } }
protocols { ospf { area 0.0.0.0 { interface xe-9/0/0.0; } } }
`,
    unit: (number, port, address) => `interfaces {
    ge-0/0/${port} {
        unit ${number} {
            description "customer; {${address}}";
            family inet { address ${address}/31; }
        }
    }
}
protocols { ospf { area 0.0.0.0 { interface ge-0/0/${port}.${number} { metric 20; } } } }
policy-options { prefix-list CUSTOMERS { ${address}/31; } }
`,
  },
  {
    name: 'IOS',
    platform: ios,
    link: 'TenGigabitEthernet9/0',
    head: `hostname r1
interface TenGigabitEthernet9/0
 ip address 192.0.2.0 255.255.255.254
router ospf 1
 network 192.0.2.0 0.0.0.1 area 0
`,
    unit: (number, port, address) => `interface GigabitEthernet0/${port}.${number}
 description customer ${address}
 ip address ${address} 255.255.255.254
 ip access-group F${port}-${number} in
 ip ospf cost 20
router ospf 1
 network ${address} 0.0.0.1 area 0
ip prefix-list CUSTOMERS permit ${address}/31
ip access-list extended F${port}-${number}
 permit ip ${address} 0.0.0.1 any
`,
  },
];

function configOf({ head, unit, platform }: Sample, lines: number): string {
  const count = Math.round(lines / (unit(0, 0, '').split('\n').length - 1));
  const units = Array.from({ length: count }, (_, i) =>
    unit((i % 1000) + 1, Math.floor(i / 1000), `10.${i >> 15}.${(i >> 7) & 255}.${(i & 127) * 2}`),
  );
  return head + units.join('') + (platform === ios ? 'end\n' : '');
}

function targetOf({ link }: Sample): Target {
  const metric = { high: 3, low: 7 };
  return {
    router: 'r1',
    scope: { links: [link], edge: [], topologies: ['voice'], process: 1 },
    area: 0,
    loopback: null,
    provision: false,
    links: [{ interface: link, neighbour: 'r2', address: '192.0.2.0/31', capacity: 10_000, metric, queuePercent: 20 }],
    high: { topology: 'voice', mtId: 32, dscp: [46] },
    classify: true,
    deploy: true,
  };
}

/** The median CPU time in ms, which other work on the machine disturbs less than the clock. */
function cpuTime(work: () => void): number {
  const times = Array.from({ length: REPEATS }, () => {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return times.sort((a, b) => a - b)[REPEATS >> 1];
}

const templates = loadTemplates();

function measure(sample: Sample, lines: number): { parse: number; change: number } {
  const { platform } = sample;
  const text = configOf(sample, lines);
  const target = targetOf(sample);
  const config = platform.parse('r1', text);
  const change = () => {
    const { commands, diagnostics } = platform.change(config, target, templates);
    if (!commands) throw new Error(`${sample.name} gave no change: ${diagnostics[0]?.message}`);
    platform.owned(platform.apply(config, commands), target.scope);
  };
  return { parse: cpuTime(() => platform.parse('r1', text)), change: cpuTime(change) };
}

const small = Number(process.argv[2] ?? 20_000);
const rows = SAMPLES.flatMap((sample) => {
  const [few, many] = [small, 10 * small].map((lines) => measure(sample, lines));
  return (['parse', 'change'] as const).map((job) => [
    `${sample.name}: ${job === 'parse' ? 'parse' : 'change and apply'}`,
    fixed(few[job], 0),
    fixed(many[job], 0),
    fixed(many[job] / few[job], 1),
  ]);
});
console.log(table(['CPU time, ms', `${fixed(small, 0)} lines`, `${fixed(10 * small, 0)} lines`, 'Ratio'], rows));
