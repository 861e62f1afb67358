// Whether the routers of a wave announce the metrics that their configs now have.
import { type Comparison, compareWithDump } from '../../../inventory/lsdb/compare.ts';
import type { Difference } from '../../../inventory/lsdb/difference.ts';
import { parseDump } from '../../../inventory/lsdb/dump.ts';
import type { ExpectedEnd } from '../../../inventory/lsdb/expected.ts';
import { InputError } from '../../../network/diagnostics.ts';
import { MAX_METRIC } from '../../../network/model.ts';
import { listOf } from '../../../network/wording.ts';
import { arcsOf } from '../../../plan/arcs.ts';
import { type Announcer, expectedOfPlan } from '../../../plan/check-lsdb.ts';
import type { Finding } from './protocol.ts';
import type { Run } from './run.ts';
import { dumpOf, floodingScopes, witnessesFor } from './witnesses.ts';

/** A router outside the wave shows that the change was flooded, and not only made. */
export function witnessesOf({ plan, request, options }: Run, wave: string[]): string[] {
  const others = plan.routers
    .map(({ name }) => name)
    .filter((name) => !wave.includes(name) && !options.leaveOut.includes(name));
  const scopes = floodingScopes(plan).filter((scope) => wave.some((name) => scope.has(name)));
  return witnessesFor(
    scopes,
    others.filter((name) => request.selected.includes(name)),
    others,
    wave,
  ).chosen;
}

/** Whether a difference is a reason to leave the wave unconfirmed, which undoes it. */
function stopsWave({ plan, direction }: Run, { router, cost }: Difference): boolean {
  // A router holds the maximum whatever its config says: after a restart, or until LDP is up (RFC 6987, RFC 5443).
  if (cost?.announced === MAX_METRIC) return false;
  if (direction === 'deploy') return true;
  // The network may be broken, and undoing a rollback would not mend it. Only a metric that the plan set must be gone.
  const arc = arcsOf(plan).find(({ from, interface: name }) => from === router && name === cost?.end.interface);
  if (!arc || !cost) return false;
  const { topology, announced } = cost;
  return announced === arc.metric[topology] || (topology === 'high' && announced === arc.current.low);
}

/** `announcers` are the wave's routers, by index. */
export function checkAnnounced(run: Run, announcers: [number, Announcer][]): Finding {
  const { plan, request, seen } = run;
  const wave = new Map(announcers);
  const witnesses = listOf(request.readings.map(([name]) => name));
  const unchecked = (what: string, why: string) => `Warning: it was not checked that ${what}: ${why}`;
  const { text, silent } = dumpOf(plan, request.readings);
  const basis = plan.routers.map(
    (_, index) => wave.get(index) ?? { ids: seen[index]?.ids ?? [], ends: [], others: [] },
  );
  const expected = expectedOfPlan(plan, basis, 'its config');
  let comparison: Comparison;
  try {
    const { captures } = parseDump('the dump', text);
    if (!captures.length)
      return {
        faults: [],
        warnings: [unchecked('the new metrics are announced', `no OSPF database came back from ${witnesses}.`)],
      };
    comparison = compareWithDump(expected, captures);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    // It may have changed between two commands.
    return {
      faults: [],
      warnings: [unchecked('the new metrics are announced', cause.diagnostics[0].message)],
      unsure: true,
    };
  }

  const names = [...wave.keys()].map((index) => plan.routers[index].name);
  const differences = comparison.differences.filter(
    ({ router, diagnostic: { code } }) =>
      names.includes(router) && ['lsdb-cost-differs', 'lsdb-router-missing'].includes(code),
  );
  const faults = differences.filter((one) => stopsWave(run, one)).map(({ diagnostic }) => `  ${diagnostic.message}`);
  const about = (ends: ExpectedEnd[], why: string) => {
    const own = ends
      .filter(({ router }) => wave.has(router))
      .map((end) => `${plan.routers[end.router].name}:${end.interface}`);
    return own.length ? [unchecked(`the metrics of ${listOf([...new Set(own)])} are announced`, why)] : [];
  };
  return {
    faults: faults.length
      ? [
          `The new metrics are not announced, as ${witnesses} ${request.readings.length > 1 ? 'see' : 'sees'} it:`,
          ...faults,
        ]
      : [],
    warnings: [
      ...differences.map(({ diagnostic }) => `Warning: ${diagnostic.message}`),
      ...about(comparison.down, 'the database shows no adjacency there.'),
      ...about(
        comparison.unchecked,
        silent.length ? `${listOf(silent)} gave no OSPF database.` : 'the database does not show them all.',
      ),
    ],
  };
}
