import { dottedArea } from '../../../network/area.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Scope } from '../../platform.ts';
import { BLOCK_NAMES, marks } from '../syntax/blocks.ts';
import { areaSettings } from './areas.ts';
import { KERNEL_PROTOCOL, OPTIONS, optionLines, ownedKinds, routeLines } from './carried.ts';
import { routerOf } from './facts.ts';
import { type Entry, entryFor, HIGH_PROTOCOL, type Instance } from './ospf.ts';
import { type BirdRouter, deviceOf, highEntry } from './router.ts';

function instanceLines(instance: Instance, links: string[], find: (name: string) => Entry | undefined): string[] {
  const lines = [instance.maxPaths > 1 ? `ecmp yes limit ${instance.maxPaths};` : 'ecmp no;'];
  if (instance.overloaded) lines.push('stub router yes;');
  for (const name of links.toSorted()) {
    const entry = find(name);
    if (!entry) continue;
    const more = `${entry.stub ? ' stub yes;' : ''}${entry.weight === 1 ? '' : ` ecmp weight ${entry.weight};`}`;
    lines.push(`area ${dottedArea(entry.area)} { interface "${name}" { cost ${entry.cost};${more} }; };`);
  }
  return lines;
}

function carryingLines(router: BirdRouter): string[] {
  const options = optionLines(router.tree);
  const inside = (protocol: string) => options.filter((_, index) => OPTIONS[index][0] === protocol).flat();
  const protocols = [`kernel ${KERNEL_PROTOCOL}`, `ospf ${HIGH_PROTOCOL}`].flatMap((heading) => [
    `protocol ${heading} {`,
    ...inside(heading.split(' ')[1]).map((line) => `  ${line}`),
    '}',
  ]);
  return [...protocols, ...routeLines(router)];
}

export function owned(config: SavedConfig, { links, routes }: Scope): string[] {
  const router = routerOf(config);
  const { low, high, blocks, tree } = router;
  const lines: string[] = [];
  if (low) {
    const settings = instanceLines(low, links, (name) => entryFor(low, deviceOf(router, name)));
    lines.push(...settings.map((line) => `protocol ospf { ${line} }`));
  }
  if (high) {
    const settings = [`instance id ${high.id};`, ...instanceLines(high, links, (name) => highEntry(router, name))];
    for (const area of high.areas.length > 1 || blocks.has('fallback') ? high.areas : []) {
      settings.push(...areaSettings(area).map((line) => `area ${dottedArea(area.id)} { ${line} };`));
    }
    lines.push(`#mtrgen topology ${high.topology}`);
    lines.push(...settings.map((line) => `protocol ospf ${HIGH_PROTOCOL} { ${line} }`));
  }
  return [
    ...lines,
    ...BLOCK_NAMES.flatMap((name) => (name !== 'routes' && blocks.get(name)?.lines) || []),
    ...(ownedKinds(router).some((kind) => routes?.includes(kind)) ? carryingLines(router) : []),
    ...marks(tree, 'missing').map(({ text }) => `#mtrgen ${text}`),
  ];
}
