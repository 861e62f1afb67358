import { type Diagnostic, error } from '../../network/diagnostics.ts';
import { didYouMean, listOf, plural } from '../../network/wording.ts';
import { areaName, areaNames } from '../configs/ports.ts';
import type { Domain } from './domains.ts';

export interface Choice {
  area?: number;
  /** Any router of the wanted domain. */
  router?: string;
}

/** `--area` takes that area alone, so it serves only for a domain of one. */
function flagsFor(domain: Domain, domains: Domain[]): string {
  const others = domains.filter((other) => other !== domain);
  const rivals = others.filter(({ areas }) => areas.includes(domain.areas[0]));
  const area = domain.areas.length === 1 && `--${areaName(domain.areas[0])}`;
  if (area && !rivals.length) return area;
  const notIn = (these: Domain[]) =>
    domain.routers.find((name) => !these.some(({ routers }) => routers.includes(name)));
  if (notIn(others)) return `--router ${notIn(others)}`;
  return `${area || '--keep-going'} --router ${notIn(rivals) ?? domain.routers[0]}`;
}

export function domainsFitting(domains: Domain[], { area, router }: Choice): Domain[] {
  return domains.filter(
    (domain) =>
      (area === undefined || domain.areas.includes(area)) && (router === undefined || domain.routers.includes(router)),
  );
}

/** The one with the backbone, or with its largest part; failing that, the largest. */
export function mainDomain(domains: Domain[]): Domain | undefined {
  const sizes = ({ areas, routers, joints }: Domain) => [Number(areas[0] === 0), routers.length, joints.length];
  return domains.toSorted(
    (a, b) =>
      sizes(b)
        .map((size, i) => size - sizes(a)[i])
        .find(Boolean) ?? 0,
  )[0];
}

/** Where the choice leaves none or several: an error that lists them with their flags. */
export function pickDomainError(domains: Domain[], choice: Choice, folder: string): Diagnostic {
  const { area, router } = choice;
  const chosen = domainsFitting(domains, choice);
  const listed = chosen.length ? chosen : domains;
  const flags = listed.map((domain) => flagsFor(domain, domains));
  const width = Math.max(...flags.map(({ length }) => length));
  const rows = listed.map(
    ({ areas, routers }, index) =>
      `${flags[index].padEnd(width)}  ${areaNames(areas)}, ${plural(routers.length, 'router')}: ${listOf(routers, 8)}`,
  );
  const wanted = [area !== undefined && `is in ${areaName(area)}`, router !== undefined && `holds ${router}`];
  const message = chosen.length
    ? `These configs hold ${chosen.length} OSPF domains, and one inventory plans one. Pick it with a flag:`
    : `No OSPF domain here ${wanted.filter(Boolean).join(' and ')}. Pick one of these:`;
  const known = domains.flatMap(({ routers }) => routers);
  const suggestion = router !== undefined && !known.includes(router) && didYouMean(router, known);
  const hint = [
    ...rows,
    ...listed
      .filter(({ beyondGap }) => beyondGap.length)
      .slice(0, 1)
      .map(
        ({ beyondGap }) => `The backbone is partitioned: no path within area 0 joins ${listOf(beyondGap)} to the rest.`,
      ),
    chosen.length > 0 && 'Or add --keep-going, which takes the backbone or else the largest.',
    suggestion,
  ]
    .filter(Boolean)
    .join('\n');
  return error('pick-domain', message, { position: { file: folder }, hint });
}
