// A config does not state its router's model, but often gives it away.
import { basename } from 'node:path';
import type { Position } from '../../../network/diagnostics.ts';
import { positionOf, type Router } from './router.ts';

export interface Hardware {
  series: string;
  /** What shows it, to follow "by". */
  sign: string;
  position: Position;
}

const MODEL = /(?:^|[^a-z])(ptx|qfx|acx|ex)-?\d{4}/i;
/** What RANCID and Oxidized keep of `show version` and `show chassis hardware`. */
const HEADER = /^#.{0,20}\b(?:Model:|Chassis) .*$/gm;

/** Signs of a series other than MX, M and T. */
export function otherHardware(router: Router): Hardware | undefined {
  const { file, text, active, written } = router;
  const seriesIn = (words: string | undefined) => MODEL.exec(words ?? '')?.[1].toUpperCase();
  for (const { 0: header, index } of text.matchAll(HEADER)) {
    const series = seriesIn(header);
    if (series)
      return { series, sign: 'its header', position: { file, line: text.slice(0, index).split('\n').length } };
    if (/\bmx\d/i.test(header)) return undefined;
  }
  const name = active.at('system', 'host-name');
  const switchPort = active.at('interfaces', 'me0') ?? active.at('interfaces', 'vme');
  const signs: [string | undefined, string, typeof name][] = [
    [seriesIn(name?.value()), 'its hostname', name],
    [seriesIn(basename(file)), "its file's name", name ?? active],
    [written.value('version')?.endsWith('-EVO') ? 'PTX, QFX or ACX' : undefined, 'its version', written.at('version')],
    [switchPort && 'EX or QFX', 'its management port', switchPort],
  ];
  const [series, sign = '', node] = signs.find(([found]) => found) ?? [];
  return series ? { series, sign, position: positionOf(router, node) } : undefined;
}
