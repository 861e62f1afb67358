import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { dump } from 'js-yaml';
import { dottedArea } from '../network/area.ts';
import { nodeNames } from '../network/layout.ts';
import { CLASSES, type Lan, type Link, type LinkEnd, type Network } from '../network/model.ts';
import { listOf } from '../network/wording.ts';
import { LAB_DOMAIN, LAB_HOSTS } from '../output/ansible/lab-hosts.ts';
import type { Lab } from './lab.ts';
import { labFault, pathOf } from './programs.ts';
import { RECORD_FILE, readRecord, takeDown, writeRecord } from './record.ts';

/** What a kept lab writes into its folder, and all that is removed from it. */
const KEPT = [RECORD_FILE, 'inventory.yaml', LAB_HOSTS, 'configs', 'traffic'];

export function checkKeepFolder(folder: string): void {
  if (existsSync(join(folder, RECORD_FILE))) {
    throw labFault(`${folder} holds a lab already.`, `Take it down with: mtrgen lab --down ${folder}`);
  }
  const taken = existsSync(folder) ? readdirSync(folder).filter((name) => KEPT.includes(name)) : [];
  if (taken.length > 0) throw labFault(`${folder} has its own ${listOf(taken)}.`, 'Give --dir another folder.');
}

/** Never in a form that a reader could take for thousands. */
function decimal(value: number): string {
  return value
    .toFixed(6)
    .replace(/\.?0+$/, '')
    .replace(/\.\d{3}$/, '$&0');
}

const share = (value: number) => `${decimal(value * 100)}%`;

function objectiveOf({ objective, guards }: Network): object {
  return {
    kind: objective.kind,
    // Stating it turns its guard on.
    ...(guards.sla && { delay_bound: `${decimal(objective.delayBound)}ms` }),
    penalty: objective.penalty,
    penalty_per_ms: objective.penaltyPerMs,
    packet_size: objective.packetSize,
    failures: objective.failures,
    failure_slack: share(objective.failureSlack),
    high_slack: share(objective.highSlack),
    period_slack: share(objective.periodSlack),
    single_slack: share(objective.singleSlack),
    min_gain: share(objective.minGain),
    symmetric: objective.symmetric,
  };
}

function inventoryFiles(network: Network): Map<string, string> {
  const { name, routers, links, lans, exits, periods, topologies, guards, high, ospf } = network;
  const nodes = nodeNames(network);
  const files = new Map<string, string>();
  const traffic = periods.map((period, index) => {
    const paths = CLASSES.flatMap((trafficClass) => {
      const rows = [...period[trafficClass].entries()]
        .filter(([, rate]) => rate > 0)
        .map(([at, rate]) => `${nodes[Math.floor(at / nodes.length)]},${nodes[at % nodes.length]},${decimal(rate)}\n`);
      const path = `traffic/${index + 1}-${trafficClass}.csv`;
      if (rows.length > 0) files.set(path, `from,to,mbps\n${rows.join('')}`);
      return rows.length > 0 ? [[trafficClass, path]] : [];
    });
    return { ...(periods.length > 1 && { name: period.name }), ...Object.fromEntries(paths) };
  });
  const inventory = {
    name,
    current: 'configs',
    defaults: { platform: 'bird' },
    ospf: { area: dottedArea(ospf.area) },
    classes: {
      high: { topology: high.topology, mt_id: high.mtId, dscp: high.dscp, ...(high.routes && { routes: high.routes }) },
    },
    topologies,
    objective: objectiveOf(network),
    guards: { ceiling: share(guards.ceiling), window: share(guards.window) },
  };
  const areaOf = ({ area }: { area: number }) => area !== ospf.area && { area: dottedArea(area) };
  // By hand, because an object would put routers named by number first.
  const routerLines = routers.map(
    (router, index) =>
      `  "${router.name}": ${dump({ host: `r${index}.${LAB_DOMAIN}`, edge: router.edge, ...areaOf(router), ...router.location }, { flowLevel: 0 })}`,
  );
  const shared = (ends: LinkEnd[], segment: Link | Lan) => ({
    endpoints: ends.map((end) => `${routers[end.router].name}:${end.interface}`),
    ...areaOf(segment),
    ...(segment.srlg.length > 0 && { srlg: segment.srlg }),
  });
  const linkEntries = links.map((link) => ({
    ...shared(link.ends, link),
    capacity: `${decimal(link.capacity)}M`,
    delay: `${decimal(link.delay)}ms`,
    ...(link.locked && { locked: true }),
  }));
  const lanEntries = lans.map((lan) => ({
    name: lan.name,
    ...shared(lan.ports, lan),
    capacity: lan.ports.map(({ capacity }) => `${decimal(capacity)}M`),
    ...(lan.ports.some(({ locked }) => locked) && { locked: lan.ports.map(({ locked }) => locked) }),
  }));
  const exitEntries = exits.map((exit) => [exit.name, exit.routers.map((router) => routers[router].name)]);
  const sections = {
    ...(links.length > 0 && { links: linkEntries }),
    ...(lans.length > 0 && { lans: lanEntries }),
    ...(exits.length > 0 && { exits: Object.fromEntries(exitEntries) }),
    traffic: traffic.length > 1 ? traffic : traffic[0],
  };
  const rest = dump(sections, { flowLevel: 2 });
  const head = `# The lab's routers, with the traffic of the inventory that it was made from.\n${dump(inventory)}`;
  return files.set('inventory.yaml', `${head}routers:\n${routerLines.join('')}${rest}`);
}

/** Ansible runs its modules on this machine, with a Python that starts inside the router's namespace. */
function ansibleHosts(lab: Lab): string {
  const hosts = lab.network.routers.map(({ name }, router) => [
    name,
    {
      ansible_python_interpreter: `${pathOf('ip')} netns exec ${lab.namespace(router)} ${pathOf('python3')}`,
      mtrgen_bird_config: lab.path(router, 'bird.conf'),
      mtrgen_bird_socket: lab.path(router, 'bird.ctl'),
      mtrgen_bird_tool: lab.path(router, 'mtrgen-bird'),
    },
  ]);
  const vars = {
    ansible_connection: 'local',
    ansible_become: false,
    ansible_pipelining: true,
    // The lab's routers are no service of this machine's.
    mtrgen_bird_service: '',
    mtrgen_wait_seconds: 7,
  };
  return `---\n${dump({ mtrgen_lab: { vars, hosts: Object.fromEntries(hosts) } }, { lineWidth: -1 })}`;
}

/** Writes what it takes to rehearse against the lab, and to take it down. */
export async function keep(lab: Lab, folder: string): Promise<void> {
  const files = inventoryFiles(lab.network).set(LAB_HOSTS, ansibleHosts(lab));
  for (const { file, text } of (await lab.inventory()).configs.values()) files.set(`configs/${file}`, text);
  mkdirSync(folder, { recursive: true });
  writeRecord(folder, lab.record);
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** Whatever else is in the folder, such as a plan, stays. */
export async function takeDownKept(folder: string): Promise<void> {
  await takeDown(readRecord(folder));
  for (const name of KEPT) rmSync(join(folder, name), { recursive: true, force: true });
  if (existsSync(folder) && readdirSync(folder).length === 0 && !process.cwd().startsWith(resolve(folder)))
    rmdirSync(folder);
}
