// Whole configs that are made from a target alone.
import { dottedArea } from '../../../network/area.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { parse, routerOf } from '../read/facts.ts';
import { type BlockName, wrapBlock } from '../syntax/blocks.ts';
import { apply } from './apply.ts';
import { statedAreas } from './areas.ts';
import { fileOf } from './edits.ts';
import { renderBlock, typeOf } from './render.ts';
import { routeEdits } from './routes.ts';

function interfaceLines({ loopback, links, scope, provision }: Target, addressed = !provision): string[] {
  const line = (name: string, address: string | null) =>
    `#mtrgen interface ${name}${addressed && address ? ` ${address}` : ''}`;
  return [
    line('lo', loopback && `${loopback}/32`),
    ...links.map((link) => line(link.interface, link.address)),
    ...scope.edge.filter((name) => !scope.links.includes(name)).map((name) => line(name, null)),
  ];
}

const BASE = ['protocol device { }', 'protocol kernel { ipv4 { export all; }; }'];

export function baseline(target: Target): SavedConfig {
  const ospf = [
    'protocol ospf v2 {',
    ...(target.loopback ? [`  router id ${target.loopback};`] : []),
    ...statedAreas(target).flatMap(({ id, settings }) => [
      `  area ${dottedArea(id)} {`,
      ...settings.map((line) => `    ${line}`),
      ...(id === target.area ? ['    interface "lo" { stub yes; };'] : []),
      ...target.links
        .filter(({ area = target.area }) => area === id)
        .map((link) => `    interface "${link.interface}" { type ${typeOf(link)}; cost ${link.metric.low}; };`),
      '  };',
    ]),
    '}',
  ];
  const lines = [...interfaceLines(target), ...BASE, '#mtrgen owned', ...(target.provision ? [] : ospf), ''];
  return parse(`${target.router}.conf`, lines.join('\n'));
}

function withoutRoutes(target: Target, templates: Templates): string {
  const names: BlockName[] = target.provision ? ['addresses', 'ospf'] : ['ospf'];
  if (target.deploy)
    names.push('topology', 'forwarding', ...(target.stubAreas?.length ? ['fallback' as const] : []), 'queue');
  if (target.deploy && target.classify) names.push('classifier');
  return [
    '# The intended state. On the router, OSPF also keeps its timers, authentication and other interfaces.',
    '# Lines that start with #nft, #tc, #ip or #sysctl are run by mtrgen-bird.',
    ...interfaceLines(target, true),
    ...(target.loopback ? [`router id ${target.loopback};`] : []),
    ...BASE,
    '#mtrgen owned',
    ...names.flatMap((name) => {
      const text = renderBlock(name, target, templates);
      return text === '' ? [] : wrapBlock(name, text);
    }),
  ].join('\n');
}

/** A whole bird.conf, so that it can be checked and run as it stands. */
export function render(target: Target, templates: Templates, config?: SavedConfig): string {
  const text = withoutRoutes(target, templates);
  if (!target.high.routes) return text;
  const plain = parse(`${target.router}.conf`, text);
  const edits = routeEdits(routerOf(plain), target, templates, routerOf(config ?? plain));
  return apply(plain, fileOf(edits.flatMap(([forth]) => forth))).text;
}
