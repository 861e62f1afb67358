import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { listOf } from '../network/wording.ts';
import type { Lab } from './lab.ts';
import { labFault } from './programs.ts';

const PATIENCE_MS = 120_000;
/** BIRD computes routes on a one-second tick. */
const SPF_MS = 1500;

/** BIRD's reply to one command, without the codes that start its lines. */
function ask(socket: string, command: string): Promise<string> {
  return new Promise((resolve, reject) => {
    let reply = '';
    const connection = connect(socket).setEncoding('latin1').setTimeout(PATIENCE_MS);
    const lost = () => reject(labFault(`The BIRD at ${socket} has stopped answering.`));
    connection
      .on('error', lost)
      .on('close', lost)
      .on('timeout', () => connection.destroy());
    connection.on('data', (chunk) => {
      if (reply === '') connection.write(`${command}\n`);
      reply += chunk;
      // After the greeting, 0001, a code and a space mark the last line.
      if (!/\n(0000|[89]\d{3}) .*\n$/.test(reply.slice(-300))) return;
      resolve(reply.replace(/^\d{4}[- ]/gm, ''));
      connection.destroy();
    });
  });
}

interface View {
  /** The costs of the router's own links that are up. */
  own: string;
  /** The same for every router that it can reach, as its database has them, by router ID. */
  heard: Map<string, string>;
}

function costList(text: string, pattern: RegExp): string {
  return String([...text.matchAll(pattern)].map((match) => `${match[1]}=${match[2]}`).sort());
}

async function viewsOf(lab: Lab, router: number, peers: Map<string, string | null>): Promise<Map<string, View>> {
  const socket = lab.path(router, 'bird.ctl');
  const views = new Map<string, View>();
  for (const [, protocol] of (await ask(socket, 'show protocols')).matchAll(/^ ?(\S+)\s+OSPF\s/gm)) {
    const interfaces = (await ask(socket, `show ospf interface ${protocol}`)).split(/^ ?Interface /m);
    const costs = interfaces.flatMap((text) => {
      const peer = peers.get(text.split(' ')[0]);
      return peer ? `${peer}=${/Cost: (\d+)/.exec(text)?.[1]}` : [];
    });
    const records = (await ask(socket, `show ospf state ${protocol}`)).split(/^ ?\trouter /m).slice(1);
    const heard = new Map(records.map((text) => [text.split('\n')[0], costList(text, /\trouter (\S+) metric (\d+)/g)]));
    views.set(protocol, { own: String(costs.sort()), heard });
  }
  return views;
}

/** The router ID at the far end of each of a router's links that is up. */
function peersOf({ network, failed }: Lab, router: number): Map<string, string | null> {
  const live = network.links.filter((_, link) => !failed.includes(link));
  return new Map(
    live.flatMap(({ ends }) =>
      ends.flatMap((end, side) =>
        end.router === router ? [[end.interface, network.routers[ends[1 - side].router].loopback] as const] : [],
      ),
    ),
  );
}

/**
 * Waits until every router's database holds what every other router's interfaces say. The prediction plays no part, so
 * tables that are right only because news of a wrong metric is still on its way cannot pass.
 */
export async function converge(lab: Lab): Promise<void> {
  const { routers } = lab.network;
  const byId = new Map(routers.map(({ loopback }, router) => [loopback, router]));
  const peers = routers.map((_, router) => peersOf(lab, router));
  for (const deadline = Date.now() + PATIENCE_MS; ; ) {
    const views = await lab.eachRouter((router) => viewsOf(lab, router, peers[router]));
    const behind = routers.filter(({ loopback }, router) =>
      [...views[router]].some(
        ([protocol, { own, heard }]) =>
          (own === '') !== (peers[router].size === 0) ||
          (heard.get(loopback ?? '') ?? '') !== own ||
          [...heard].some(([id, costs]) => views[byId.get(id) ?? -1]?.get(protocol)?.own !== costs),
      ),
    );
    if (behind.length === 0) return sleep(SPF_MS, undefined, { signal: lab.signal });
    if (Date.now() > deadline) {
      throw labFault(`OSPF did not converge in ${PATIENCE_MS / 1000} s on ${listOf(behind.map(({ name }) => name))}.`);
    }
    await sleep(500, undefined, { signal: lab.signal });
  }
}
