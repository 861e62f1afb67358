import { spawn } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Inventory } from '../inventory/draft.ts';
import { segmentsOf } from '../network/layout.ts';
import type { Link, LinkEnd, Network } from '../network/model.ts';
import { decodeText } from '../network/text.ts';
import { birdTool } from '../output/ansible/bird-tool.ts';
import { bird } from '../platforms/bird/index.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import { NO_OUTSIDE, type Outside } from './outside.ts';
import { peersConfig } from './outside-configs.ts';
import { inParallel, labFault, pathOf, run } from './programs.ts';
import { type LabRecord, startTime, takeDown, writeRecord } from './record.ts';
import { plainConfig, restate } from './restate.ts';
import { type Namespaces, wiringOf } from './wiring.ts';

/** A new namespace takes some of these from the host, so none is left to chance. */
const SYSCTLS = {
  'ipv4/ip_forward': 1,
  'ipv4/conf/all/rp_filter': 0,
  'ipv4/conf/default/rp_filter': 0,
  'ipv4/fib_multipath_hash_policy': 0,
  // Traces need every reply, and from the interface that the packet came in on.
  'ipv4/icmp_ratemask': 0,
  'ipv4/icmp_errors_use_inbound_ifaddr': 1,
  // BIRD joins a multicast group for each link and instance.
  'ipv4/igmp_max_memberships': 1024,
};

const TOOL = 'mtrgen-bird';
const PEERS = 'peers';

/** Of a BIRD: a router, or the external peers. */
type Owner = number | typeof PEERS;

/** sockaddr_un holds 108 bytes. */
const MAX_TEMP_PATH = 60;

function metricsOf({ facts }: SavedConfig, end: LinkEnd): LinkEnd['current'] {
  const ospf = facts.interfaces.find(({ name }) => name === end.interface)?.ospf;
  if (!ospf) return end.current;
  return { low: ospf.cost, high: ospf.topologyCosts.get(facts.classifier?.topology ?? '') ?? ospf.cost };
}

/** The network with the metrics of these configs, one for each router, as those in use. */
export function withConfigs(network: Network, configs: readonly SavedConfig[]): Network {
  const configured = <End extends LinkEnd>(end: End): End => ({ ...end, current: metricsOf(configs[end.router], end) });
  const links = network.links.map((link) => ({ ...link, ends: link.ends.map(configured) as Link['ends'] }));
  const lans = network.lans.map((lan) => ({ ...lan, ports: lan.ports.map(configured) }));
  return { ...network, links, lans };
}

/** BIRD routers in network namespaces, with others for the test hosts, each LAN and the external peers. No interface leads out of them. */
export class Lab {
  readonly network: Network;
  readonly outside: Outside;
  readonly record: LabRecord;
  readonly signal: AbortSignal | undefined;
  /** The links and ports that are down, numbered as segments. */
  failed: number[] = [];
  /** When one was last taken down, in ms. */
  failedAt = 0;

  constructor(network: Network, outside = NO_OUTSIDE, signal?: AbortSignal) {
    this.network = restate(network);
    this.outside = outside;
    this.signal = signal;
    const folder = mkdtempSync(join(tmpdir().length > MAX_TEMP_PATH ? '/tmp' : tmpdir(), 'mtrgen-lab-'));
    this.record = { folder, namespaces: [], processes: [] };
  }

  /** The test hosts' namespace. */
  get hosts(): string {
    return basename(this.record.folder);
  }

  namespace(router: number): string {
    return `${this.hosts}-${this.network.routers[router].name}`;
  }

  /** Of one of a BIRD's files. */
  path(owner: Owner, file: string): string {
    return join(this.record.folder, String(owner), file);
  }

  eachRouter<T>(job: (router: number) => Promise<T>): Promise<T[]> {
    return inParallel(this.network.routers, (_, router) => {
      this.signal?.throwIfAborted();
      return job(router);
    });
  }

  ip(namespace: string, commands: string[]): Promise<string> {
    return run('ip', ['-n', namespace, '-batch', '-'], commands.map((command) => `${command}\n`).join(''));
  }

  /** Runs the same mtrgen-bird that the playbooks put on a router. */
  tool(router: number, args: string[], input?: string): Promise<string> {
    const tool = [pathOf('python3'), '-S', join(this.record.folder, TOOL)];
    const files = ['--config', this.path(router, 'bird.conf'), '--socket', this.path(router, 'bird.ctl')];
    return run('ip', ['netns', 'exec', this.namespace(router), ...tool, ...files, ...args], input);
  }

  /** Runs change or rollback files, each on the router that it is keyed by. */
  async apply(files: ReadonlyMap<string, string>): Promise<void> {
    await this.eachRouter(async (router) => {
      const commands = files.get(this.network.routers[router].name);
      if (commands) await this.tool(router, ['apply', '-'], commands);
    });
  }

  /** The lab as an inventory, with the configs and metrics that its routers have now. */
  async inventory(): Promise<Inventory> {
    const configs = await this.eachRouter(async (router) => {
      const { name } = this.network.routers[router];
      const { text, encoding } = decodeText(Buffer.from(await this.tool(router, ['show'])));
      return [name, { ...bird.parse(`${name}.conf`, text), encoding }] as const;
    });
    const network = withConfigs(
      this.network,
      configs.map(([, config]) => config),
    );
    return { file: 'inventory.yaml', network, configs: new Map(configs), diagnostics: [] };
  }

  /** Takes these links and ports down, and brings all others up. */
  async fail(segments: number[]): Promise<void> {
    for (const [segment, { ends }] of segmentsOf(this.network).entries()) {
      const down = segments.includes(segment);
      if (down === this.failed.includes(segment)) continue;
      for (const end of ends.filter((own) => own !== null))
        await this.ip(this.namespace(end.router), [`link set ${end.interface} ${down ? 'down' : 'up'}`]);
      if (down) this.failedAt = Date.now();
    }
    this.failed = segments;
  }

  /** Starts plain OSPF with the low metrics in use. Call `down` afterwards, whether or not this succeeds. */
  async up(configOf = plainConfig): Promise<void> {
    const { record, network, outside } = this;
    const names: Namespaces = {
      hosts: this.hosts,
      routers: network.routers.map((_, router) => this.namespace(router)),
      lans: network.lans.map((_, lan) => `${this.hosts}.lan${lan + 1}`),
      outside: `${this.hosts}.outside`,
    };
    const hasPeers = outside.routes.length > 0;
    record.namespaces = [names.hosts, ...names.routers, ...names.lans, ...(hasPeers ? [names.outside] : [])];
    writeRecord(record.folder, record);
    writeFileSync(join(record.folder, TOOL), birdTool());
    await run('ip', ['-batch', '-'], record.namespaces.map((name) => `netns add ${name}\n`).join('')).catch((cause) => {
      throw labFault(
        cause.message,
        'The lab must be allowed to create network namespaces; a container may forbid that.',
      );
    });
    await inParallel(record.namespaces, (namespace, index) => this.tune(namespace, index));
    const { pairs, setUp } = wiringOf(network, outside, names);
    await this.ip(this.hosts, pairs);
    await inParallel([...setUp], ([namespace, commands]) => this.ip(namespace, commands));
    if (hasPeers) {
      this.writeConfig(PEERS, peersConfig(outside));
      await this.startBird(PEERS, names.outside);
    }
    await this.eachRouter(async (router) => {
      this.writeConfig(router, configOf(network, router, outside));
      await this.tool(router, ['adopt']);
      await this.startBird(router, this.namespace(router));
    });
  }

  down(): Promise<void> {
    return takeDown(this.record);
  }

  private tune(namespace: string, index: number): Promise<string> {
    const settings = Object.entries(SYSCTLS).map(([key, value]) => `echo ${value} > ${key}`);
    // Real routers each draw a hash seed at boot. With one seed for all, flows that went left once would do so at every hop.
    const seed = 'ipv4/fib_multipath_hash_seed';
    const script = ['cd /proc/sys/net', ...settings, `[ ! -e ${seed} ] || echo ${index + 1} > ${seed}`].join('\n');
    return run('ip', ['netns', 'exec', namespace, '/bin/sh', '-ec', script]);
  }

  private writeConfig(owner: Owner, text: string): void {
    mkdirSync(this.path(owner, ''));
    writeFileSync(this.path(owner, 'bird.conf'), text);
  }

  async startBird(owner: Owner, namespace: string): Promise<void> {
    const [config, socket, logFile] = ['bird.conf', 'bird.ctl', 'bird.log'].map((file) => this.path(owner, file));
    const log = openSync(logFile, 'a');
    // `ip netns exec` becomes BIRD, so the id is BIRD's own. Detached, so that a kept lab outlives the terminal.
    const args = ['netns', 'exec', namespace, pathOf('bird'), '-f', '-c', config, '-s', socket];
    const child = spawn(pathOf('ip'), args, { detached: true, stdio: ['ignore', log, log], cwd: '/' });
    child.on('error', () => {}).unref();
    closeSync(log);
    const pid = child.pid ?? 0;
    const started = startTime(pid);
    if (started) this.record.processes.push({ pid, started });
    writeRecord(this.record.folder, this.record);
    for (let tries = 0; !existsSync(socket); tries++) {
      if (!startTime(pid) || tries > 1500) {
        const reason = readFileSync(logFile, 'utf8').trim().split('\n').at(-1);
        throw labFault(`BIRD did not start in ${namespace}: ${reason}`, 'The lab needs BIRD 2.');
      }
      await sleep(20);
    }
  }
}
