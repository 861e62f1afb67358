// Which routers to ask for the link-state database, and their answers as one dump.
import { componentsOf, groupBy } from '../../../inventory/configs/ports.ts';
import { DUMP_READERS } from '../../../inventory/lsdb/dump.ts';
import type { Plan } from '../../../plan/types.ts';
import type { Request } from './protocol.ts';

/** The routers that share each database: those of an area, or of each part of one that only the backbone joins. */
export function floodingScopes({ links, lans }: Plan): Set<string>[] {
  const segments = [
    ...links
      .filter(({ down }) => !down)
      .flatMap((link) =>
        [link, ...(link.secondary ?? [])].map(({ area }) => ({ area, routers: [link.from, link.to] })),
      ),
    ...lans.map(({ area, ports }) => ({
      area,
      routers: ports.filter(({ down }) => !down).map(({ router }) => router),
    })),
  ];
  return [...groupBy(segments, ({ area }) => [area]).values()].flatMap((own) =>
    componentsOf(own.map(({ routers }) => routers)),
  );
}

/** Few routers that between them are in every scope. Each list is drawn on only for scopes that those before it miss. */
export function witnessesFor(scopes: Set<string>[], ...preferences: string[][]): { chosen: string[]; missed: number } {
  const chosen: string[] = [];
  let open = scopes;
  for (const names of preferences) {
    for (;;) {
      const counts = names.map((name) => open.filter((scope) => scope.has(name)).length);
      const most = Math.max(0, ...counts);
      if (most === 0) break;
      const best = names[counts.indexOf(most)];
      chosen.push(best);
      open = open.filter((scope) => !scope.has(best));
    }
  }
  return { chosen, missed: open.length };
}

/** As a terminal would have logged it. `silent` are the routers that gave no answer. */
export function dumpOf(plan: Plan, readings: Request['readings']): { text: string; silent: string[] } {
  const silent: string[] = [];
  const parts = readings.flatMap(([name, { stdout, failed, unreachable }]) => {
    const platform = plan.routers.find((router) => router.name === name)?.platform ?? 'bird';
    if (failed || unreachable || !stdout?.length) silent.push(name);
    else if (typeof stdout === 'string') return `${name}# birdc\n${stdout}\n`;
    else return stdout.map((text, at) => `${name}# ${DUMP_READERS[platform].commands[at]}\n${text}\n`);
    return [];
  });
  return { text: parts.join('\n'), silent };
}
