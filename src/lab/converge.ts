import { setTimeout as sleep } from 'node:timers/promises';
import { dottedArea } from '../network/area.ts';
import { areasByRouter, segmentsOf } from '../network/layout.ts';
import { listOf } from '../network/wording.ts';
import { ask } from './birdc.ts';
import type { Lab } from './lab.ts';
import { HOLD_SECONDS } from './outside-configs.ts';
import { labFault } from './programs.ts';

const PATIENCE_MS = 120_000;
/** BIRD computes routes on a one-second tick. */
const SPF_MS = 1500;
/** RFC 2328 appendix B. A younger LSA may have a successor that is held back; one more second is for the tick. */
const MIN_LS_INTERVAL = 5 + 1;
const MAX_AGE = 3600;
const ROUTER_LSA = 1;
const NETWORK_LSA = 2;

/** An interface that is up and has neighbours. */
interface Attachment {
  interface: string;
  area: number;
  neighbours: number[];
  /** How a router-LSA names the far end, in `show ospf state`. */
  link: string;
}

interface Lsa {
  /** "Global", or "Area" and its ID. */
  scope: string;
  type: number;
  /** With its sequence number. */
  instance: string;
  age: number;
}

interface Instance {
  /** Those that are in this instance. */
  attachments: Attachment[];
  /** Its own LSAs say what its interfaces do. */
  announced: boolean;
  database: Lsa[];
}

interface View {
  ospf: Map<string, Instance>;
  /** Its protocols have come up, BGP sessions included. */
  started: boolean;
}

/** Among the routers that run an instance. */
function attachmentsOf({ network, failed }: Lab, runs: (router: number) => boolean): Attachment[][] {
  const live = segmentsOf(network).filter(({ down }, segment) => !down && !failed.includes(segment));
  const attachments = network.routers.map((): Attachment[] => []);
  for (const { ends, area, lan } of live) {
    const members = lan ? live.filter((port) => port.lan === lan).map(({ ends }) => ends[0]) : ends;
    for (const end of ends.filter((own) => own !== null)) {
      const neighbours = members.flatMap((other) => (other && other !== end ? other.router : [])).filter(runs);
      if (neighbours.length === 0) continue;
      const link = lan
        ? `network ${end.address?.replace(/\d+\//, '0/')}`
        : `router ${network.routers[neighbours[0]].loopback}`;
      attachments[end.router].push({ interface: end.interface, area, neighbours, link });
    }
  }
  return attachments;
}

function databaseOf(text: string): Lsa[] {
  let scope = '';
  return text.split('\n').flatMap((line) => {
    if (/^(Global|Area|Link)/.test(line)) scope = line.trim();
    const [, type, id, origin, sequence, age] = /^\s*([\da-f]{4}) +(\S+) +(\S+) +([\da-f]{8}) +(\d+)/.exec(line) ?? [];
    if (!type) return [];
    return {
      scope,
      type: Number.parseInt(type, 16),
      instance: `${type} ${id} ${origin} ${sequence}`,
      age: Number(age),
    };
  });
}

async function instanceOf(lab: Lab, router: number, protocol: string, all: Attachment[]): Promise<Instance> {
  const show = (what: string) => ask(lab.path(router, 'bird.ctl'), `show ospf ${what} ${protocol}`);
  const costs = new Map(
    (await show('interface')).split(/^Interface /m).map((text) => [text.split(' ')[0], /Cost: (\d+)/.exec(text)?.[1]]),
  );
  const attachments = all.filter((own) => costs.has(own.interface));
  const records = (await show('state')).split(/^\t(?=\w)/m);
  const linksOf = (head: string) =>
    records.flatMap((text) => (text.startsWith(`${head}\n`) && text.match(/(?<=\t\t)(router|network) .*/g)) || []);
  const wanted = attachments.map((own) => `${own.link} metric ${costs.get(own.interface)}`);
  const announced =
    attachments.length > 0 === all.length > 0 &&
    String(linksOf(`router ${lab.network.routers[router].loopback}`).sort()) === String(wanted.sort()) &&
    attachments.every(
      ({ link, neighbours }) => link.startsWith('router') || linksOf(link).length === neighbours.length + 1,
    );
  return { attachments, announced, database: databaseOf(await show('lsadb')) };
}

async function viewsOf(lab: Lab): Promise<View[]> {
  const protocols = await lab.eachRouter((router) => ask(lab.path(router, 'bird.ctl'), 'show protocols'));
  const running = protocols.map((text): string[] => text.match(/^\S+(?=\s+OSPF\s+\S+\s+up\s)/gm) ?? []);
  const names = [...new Set(running.flat())];
  const attachments = names.map((name) => attachmentsOf(lab, (router) => running[router].includes(name)));
  return lab.eachRouter(async (router) => {
    const ospf = new Map<string, Instance>();
    for (const name of running[router])
      ospf.set(name, await instanceOf(lab, router, name, attachments[names.indexOf(name)][router]));
    // A failure may cut an iBGP session off for good.
    const awaited = protocols[router]
      .match(/^\S+\s+BGP\s.*/gm)
      ?.filter((row) => !lab.failed.length || !row.startsWith('ibgp'));
    const isStarting = /^\S+\s+OSPF\s+\S+\s+(start|stop|flush)\s/m.test(protocols[router]);
    return { ospf, started: !isStarting && !awaited?.some((row) => !row.includes('Established')) };
  });
}

/** Whether a router has announced all that it has to say, and its neighbours have the same database. */
function isSettled({ network }: Lab, views: View[], router: number): boolean {
  const shared = (database: Lsa[] | undefined, area: number) => {
    const isStub = network.stubAreas.some((stub) => stub.area === area);
    const scopes = [`Area ${dottedArea(area)}`, ...(isStub ? [] : ['Global'])];
    return String(database?.flatMap(({ scope, instance }) => (scopes.includes(scope) ? instance : [])));
  };
  // What a border router announces follows from its routes, so only its age shows that it is the last word.
  const isFinal = ({ type, age }: Lsa) =>
    age < MAX_AGE && (type === ROUTER_LSA || type === NETWORK_LSA || age >= MIN_LS_INTERVAL);
  return [...views[router].ospf].every(
    ([protocol, { attachments, announced, database }]) =>
      announced &&
      database.every(isFinal) &&
      attachments.every(({ area, neighbours }) =>
        neighbours.every((other) => shared(views[other].ospf.get(protocol)?.database, area) === shared(database, area)),
      ),
  );
}

/**
 * Waits until every router's database holds what every other router's interfaces say, and BGP is up. The prediction plays
 * no part, so tables that are right only because news of a wrong metric is still on its way cannot pass.
 */
export async function converge(lab: Lab): Promise<void> {
  const { routers } = lab.network;
  const pause = (ms: number) => sleep(ms, undefined, { signal: lab.signal });
  const hasAreas = new Set(areasByRouter(routers.length, segmentsOf(lab.network)).flat()).size > 1;
  // Until then, a session that a failure has cut off still holds its routes.
  if (lab.outside.sessions.length > 0) await pause(Math.max(0, lab.failedAt + HOLD_SECONDS * 1000 - Date.now()));
  let wasSettled = false;
  for (const deadline = Date.now() + PATIENCE_MS; ; ) {
    const views = await viewsOf(lab);
    const behind = routers.filter((_, router) => !isSettled(lab, views, router));
    const waiting = behind.length > 0 ? behind : routers.filter((_, router) => !views[router].started);
    if (waiting.length === 0) {
      if (wasSettled) return;
      await pause(SPF_MS);
      // New routes make a border router announce new summaries.
      if (!hasAreas) return;
    } else if (Date.now() > deadline) {
      const names = listOf(waiting.map(({ name }) => name));
      throw labFault(`${behind.length > 0 ? 'OSPF' : 'BGP'} did not converge in ${PATIENCE_MS / 1000} s on ${names}.`);
    } else await pause(500);
    wasSettled = waiting.length === 0;
  }
}
