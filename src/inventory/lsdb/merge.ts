// Captures → the newest copy of each LSA, for one OSPF domain.
import { error, formatPosition, InputError } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { HIGH_PROTOCOL } from '../../platforms/bird/read/ospf.ts';
import { type Capture, type Lsa, MAX_AGE } from '../../platforms/lsdb.ts';
import { areaName, groupBy } from '../configs/ports.ts';
import { howToDump } from './dump.ts';

/** Picks among the processes of one router. Null if it cannot. */
export type ProcessChooser = (processes: Map<string, Capture[]>) => string[] | null;

/** Process numbers are local to a router, so only those of one router are told apart. */
export function chooseProcesses(captures: Capture[], choose: ProcessChooser, hint: string): Capture[] {
  const named = captures.filter(({ process, isHigh }) => process !== null && !isHigh);
  const dropped = new Set<Capture>();
  for (const own of groupBy(named, ({ position, host }) => [`${position.file}\n${host}`]).values()) {
    const processes = groupBy(own, ({ process }) => [process as string]);
    if (processes.size < 2) continue;
    const chosen = choose(processes);
    if (!chosen) {
      const firsts = [...processes].map(([name, [{ position }]]) => ({ name, position }));
      const listed = listOf(firsts.map(({ name, position }) => `${name} (line ${position.line})`));
      const message = `This dump holds several OSPF processes, which share no routes: ${listed}.`;
      throw new InputError(error('several-processes', message, { position: firsts[1].position, hint }));
    }
    for (const capture of own) if (!chosen.includes(capture.process as string)) dropped.add(capture);
  }
  return captures.filter((capture) => !dropped.has(capture));
}

export function lsaName(lsa: Lsa): string {
  return lsa.type === 'router' ? `router LSA of ${lsa.router}` : `${lsa.type} LSA for ${lsa.prefix ?? lsa.router}`;
}

function keyOf(lsa: Lsa): string {
  return [
    lsa.area,
    lsa.type,
    lsa.router,
    lsa.type === 'network' ? lsa.id : lsa.type === 'summary' && lsa.prefix,
  ].join();
}

const sizeOf = (lsa: Lsa) =>
  lsa.type === 'router' ? lsa.links.length : lsa.type === 'network' ? lsa.attached.length : 0;

/** As RFC 2328 §13.1, but a whole copy beats one that is cut, and otherwise the later in the dump wins. */
function replaces(later: Lsa, earlier: Lsa): boolean {
  if (later.sequence !== null && earlier.sequence !== null && later.sequence !== earlier.sequence)
    return later.sequence > earlier.sequence;
  if (earlier.age >= MAX_AGE) return false;
  return !(later.cut || later.mayBeCut) || sizeOf(later) >= sizeOf(earlier);
}

/** BIRD's answer names no instance and has no sequence numbers, so only the command before it tells two apart. */
function checkAgreement(captures: Capture[]): void {
  const seen = new Map<string, { costs: string; lsa: Lsa }>();
  for (const lsa of captures.flatMap(({ platform, process, lsas }) => (platform === 'bird' && !process ? lsas : []))) {
    if (lsa.type !== 'router' || lsa.mayBeCut) continue;
    const costs = String(
      lsa.links.flatMap(({ kind, id, metric }) => (kind === 'stub' ? [] : `${id} ${metric}`)).sort(),
    );
    const earlier = seen.get(keyOf(lsa));
    seen.set(keyOf(lsa), { costs, lsa });
    if (!earlier || earlier.costs === costs) continue;
    const message = `${lsa.router} has other links or costs here than at ${formatPosition(earlier.lsa.position)}, and nothing says which OSPF instance each answer is from.`;
    const hint = `Keep one. If one is the high topology's, put the line "show ospf state all ${HIGH_PROTOCOL}" above it.`;
    throw new InputError(error('several-processes', message, { position: lsa.position, hint }));
  }
}

/** Throws an InputError if the newest copy of any is cut short. */
export function newestLsas(captures: Capture[]): Lsa[] {
  checkAgreement(captures);
  const newest = new Map<string, Lsa>();
  for (const lsa of captures.flatMap(({ lsas }) => lsas)) {
    const earlier = newest.get(keyOf(lsa));
    if (!earlier || replaces(lsa, earlier)) newest.set(keyOf(lsa), lsa);
  }
  const lsas = [...newest.values()];
  const faults = lsas
    .filter(({ cut, age }) => cut && age < MAX_AGE)
    .map((lsa) => {
      const message = `The dump is truncated: the ${lsaName(lsa)} in ${areaName(lsa.area)} ${lsa.cut}.`;
      return error('lsdb-truncated', message, { position: lsa.position, hint: howToDump(captures[0].platform) });
    });
  if (faults.length) throw new InputError(faults.slice(0, 10));
  return lsas;
}
