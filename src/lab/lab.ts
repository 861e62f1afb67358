import { spawn } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Inventory } from '../inventory/draft.ts';
import type { Link, LinkEnd, Network } from '../network/model.ts';
import { decodeText } from '../network/text.ts';
import { birdTool } from '../output/ansible/bird-tool.ts';
import { bird } from '../platforms/bird/index.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import { inParallel, labFault, pathOf, run } from './programs.ts';
import { type LabRecord, startTime, takeDown, writeRecord } from './record.ts';
import { EDGE, edgeAddresses, plainConfig, restate } from './restate.ts';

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

/** sockaddr_un holds 108 bytes. */
const MAX_TEMP_PATH = 60;

function metricsOf({ facts }: SavedConfig, end: LinkEnd): LinkEnd['current'] {
  const ospf = facts.interfaces.find(({ name }) => name === end.interface)?.ospf;
  if (!ospf) return end.current;
  return { low: ospf.cost, high: ospf.topologyCosts.get(facts.classifier?.topology ?? '') ?? ospf.cost };
}

/** The network with the metrics of these configs, one for each router, as those in use. */
export function withConfigs(network: Network, configs: readonly SavedConfig[]): Network {
  const links = network.links.map((link) => ({
    ...link,
    ends: link.ends.map((end) => ({ ...end, current: metricsOf(configs[end.router], end) })) as Link['ends'],
  }));
  return { ...network, links };
}

/** BIRD routers in network namespaces, and one more namespace of test hosts. No interface leads out of them. */
export class Lab {
  readonly network: Network;
  readonly record: LabRecord;
  readonly signal: AbortSignal | undefined;
  /** Inventory links that are down. */
  failed: number[] = [];

  constructor(network: Network, signal?: AbortSignal) {
    this.network = restate(network);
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

  /** Of one of a router's files. */
  path(router: number, file: string): string {
    return join(this.record.folder, String(router), file);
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

  /** Takes these links down, and brings all others up. */
  async fail(links: number[]): Promise<void> {
    const changed = [...this.network.links.keys()].filter(
      (link) => links.includes(link) !== this.failed.includes(link),
    );
    for (const link of changed) {
      for (const end of this.network.links[link].ends) {
        await this.ip(this.namespace(end.router), [
          `link set ${end.interface} ${links.includes(link) ? 'down' : 'up'}`,
        ]);
      }
    }
    this.failed = links;
  }

  /** Starts plain OSPF with the low metrics in use. Call `down` afterwards, whether or not this succeeds. */
  async up(configOf = plainConfig): Promise<void> {
    const { record } = this;
    record.namespaces = [this.hosts, ...this.network.routers.map((_, router) => this.namespace(router))];
    writeRecord(record.folder, record);
    writeFileSync(join(record.folder, TOOL), birdTool());
    await run('ip', ['-batch', '-'], record.namespaces.map((name) => `netns add ${name}\n`).join('')).catch((cause) => {
      throw labFault(
        cause.message,
        'The lab must be allowed to create network namespaces; a container may forbid that.',
      );
    });
    await inParallel(record.namespaces, (namespace, index) => this.tune(namespace, index));
    await this.wire();
    await this.eachRouter(async (router) => {
      mkdirSync(this.path(router, ''));
      writeFileSync(this.path(router, 'bird.conf'), configOf(this.network, router));
      await this.tool(router, ['adopt']);
      await this.startBird(router);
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

  private async wire(): Promise<void> {
    const { links, routers } = this.network;
    const pair = (name: string, namespace: string, peer: string, peerNamespace: string) =>
      `link add ${name} netns ${namespace} type veth peer name ${peer} netns ${peerNamespace}`;
    const raise = (name: string, address: string | null) => [
      `address add ${address} dev ${name}`,
      `link set ${name} up`,
    ];
    await this.ip(this.hosts, [
      ...links.map(({ ends: [a, b] }) =>
        pair(a.interface, this.namespace(a.router), b.interface, this.namespace(b.router)),
      ),
      ...routers.flatMap((_, router) => [
        pair(`host${router}`, this.hosts, EDGE, this.namespace(router)),
        ...raise(`host${router}`, `${edgeAddresses(router).host}/31`),
        `route add default via ${edgeAddresses(router).router} metric ${router + 1}`,
      ]),
    ]);
    const ends = links.flatMap((link) => link.ends);
    await this.eachRouter((router) =>
      this.ip(this.namespace(router), [
        ...raise('lo', `${routers[router].loopback}/32`),
        ...raise(EDGE, `${edgeAddresses(router).router}/31`),
        ...ends.filter((end) => end.router === router).flatMap((end) => raise(end.interface, end.address)),
      ]),
    );
  }

  private async startBird(router: number): Promise<void> {
    const [config, socket, logFile] = ['bird.conf', 'bird.ctl', 'bird.log'].map((file) => this.path(router, file));
    const log = openSync(logFile, 'w');
    // `ip netns exec` becomes BIRD, so the id is BIRD's own. Detached, so that a kept lab outlives the terminal.
    const args = ['netns', 'exec', this.namespace(router), pathOf('bird'), '-f', '-c', config, '-s', socket];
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
        throw labFault(
          `BIRD did not start on ${this.network.routers[router].name}: ${reason}`,
          'The lab needs BIRD 2.',
        );
      }
      await sleep(20);
    }
  }
}
