import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import type { HighClass, Network } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import type { OspfProcess, SavedConfig } from '../../platforms/facts.ts';
import { PREFIX } from '../../platforms/platform.ts';
import { platformOf } from '../../platforms/registry.ts';
import { type ActivePort, groupBy, processOf } from './ports.ts';

type Wanted = Pick<Network, 'high' | 'topologies' | 'statedDeployed'>;
type Configs = ReadonlyMap<string, SavedConfig>;

/** Routers that install fewer equal-cost next hops than their planned links and their platform allow. */
export function ecmpLimits(ports: readonly ActivePort[]): Map<string, OspfProcess> {
  const limits = [...groupBy(ports, ({ router }) => [router])].flatMap(([router, own]) => {
    const [{ config }] = own;
    const process = processOf(own[0]);
    const wanted = Math.min(own.length, platformOf(config.platform).maxPaths);
    return process && process.maxPaths < wanted ? [[router, process] as const] : [];
  });
  return new Map(limits);
}

export function ecmpWarning(limits: ReadonlyMap<string, OspfProcess>): Diagnostic[] {
  if (!limits.size) return [];
  const listed = listOf([...limits].map(([router, { maxPaths }]) => `${router} (${maxPaths})`));
  const kept = [...limits].flatMap(([router, { keepsMaxPaths }]) => (keepsMaxPaths ? router : []));
  const sentences = [
    `Equal-cost next hops (ECMP) are limited today on ${listed}.`,
    kept.length && `The plan and its figures keep the configured limit on ${listOf(kept)}.`,
    kept.length < limits.size &&
      `The figures for the current metrics assume full ECMP${kept.length ? ' elsewhere' : ''}, and traffic can move when the first stage turns it on.`,
  ];
  return [warning('limited-ecmp', sentences.filter(Boolean).join(' '))];
}

/** A plan for one topology leaves the ECMP policy too, so that alone is no sign of a second one. */
const OWN_OBJECT = new RegExp(`(?:policy-map|policy-statement|scheduler-map) ${PREFIX}-(?!ECMP)|\\b${PREFIX}_high\\b`);

/** The first stage leaves no classifier, but it does leave statements under mtrgen's prefix. */
export function hasBeenDeployedOn(config: SavedConfig): boolean {
  return config.facts.classifier !== null || OWN_OBJECT.test(config.text);
}

/**
 * mtrgen's other statements go in with a topology. So where a router has them but neither a classifier nor the high
 * topology, a push stopped under another name, which is that of its one topology with mtrgen's fallback.
 */
function abandonedTopology(config: SavedConfig, high: HighClass): string | undefined {
  const { classifier, topologies } = config.facts;
  const alike = topologies.filter(({ fallsBack }) => fallsBack);
  if (classifier || alike.length !== 1 || topologies.some(({ name }) => name === high.topology)) return undefined;
  return OWN_OBJECT.test(config.text) ? alike[0].name : undefined;
}

/**
 * The inventory's topology, those that mtrgen's classifier points at on any router, and those of a stopped push. A plan
 * for one topology removes them all, so it claims none that merely has the inventory's name.
 */
export function ownTopologies(configs: Configs, { high, topologies, statedDeployed }: Wanted): string[] {
  const holders = [...configs.values()].filter(({ facts }) =>
    facts.topologies.some(({ name }) => name === high.topology),
  );
  const isOurs = (config: SavedConfig) =>
    hasBeenDeployedOn(config) && (config.facts.classifier?.topology ?? high.topology) === high.topology;
  const claimed = topologies === 2 || statedDeployed || holders.some(isOurs) ? [high.topology] : [];
  const found = [...configs.values()].flatMap(
    (config) => config.facts.classifier?.topology ?? abandonedTopology(config, high) ?? [],
  );
  return [...new Set([...claimed, ...found])];
}

export function checkTopologies(configs: Configs, wanted: Wanted): Diagnostic[] {
  const { high } = wanted;
  const isDual = wanted.topologies === 2;
  const own = ownTopologies(configs, wanted);
  const all = [...configs].flatMap(([router, config]) =>
    config.facts.topologies.map((one) => ({ ...one, router, config })),
  );
  const foreign = all.filter(({ name }) => !own.includes(name));
  const on = (group: typeof all) => listOf([...new Set(group.map(({ router }) => router))]);
  const diagnostics: Diagnostic[] = [];

  const clashing = foreign.filter(({ mtId }) => isDual && mtId === high.mtId);
  for (const [name, group] of groupBy(clashing, (topology) => [topology.name])) {
    const message = `MT-ID ${high.mtId} is in use by the topology "${name}" on ${on(group)}.`;
    const hint = `Choose another "classes.high.mt_id". If that topology is the high class's, set "classes.high.topology" to its name.`;
    diagnostics.push(error('mt-id-in-use', message, { position: group[0].position, hint }));
  }
  const others = foreign.filter((topology) => topology.mtId !== null && !clashing.includes(topology));
  if (others.length) {
    const names = listOf([...new Set(others.map(({ name }) => `"${name}"`))]);
    const message = `Other OSPF topologies (${names}) run on ${on(others)}. Where they have no metric of their own, they follow the new low metrics.`;
    diagnostics.push(warning('other-topology', message, { position: others[0].position }));
  }
  const abandoned = all.filter(({ name, config }) => name === abandonedTopology(config, high));
  if (abandoned.length && ![...configs.values()].some(({ facts }) => facts.classifier)) {
    const message = `The topology "${abandoned[0].name}" on ${on(abandoned)} looks left over from a push that stopped. The plan removes it.`;
    const hint = 'If it should stay, set "classes.high.topology" to its name.';
    diagnostics.push(warning('topology-abandoned', message, { position: abandoned[0].position, hint }));
  }
  const adopted = all.filter(
    ({ name, config }) => name === high.topology && config.platform !== 'bird' && !hasBeenDeployedOn(config),
  );
  if (isDual && adopted.length) {
    const message = `The topology "${high.topology}" already exists on ${on(adopted)}, and mtrgen did not create it. The plan takes it over, with its metrics and MT-ID.`;
    const hint = 'If something else uses it, choose another "classes.high.topology".';
    diagnostics.push(warning('topology-adopted', message, { position: adopted[0].position, hint }));
  }
  return diagnostics;
}
