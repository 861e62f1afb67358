import { dump, load } from 'js-yaml';
import { attempt } from './inventory.js';

const NETWORK = `defaults: { capacity: 100G }
routers:
  ams: { host: ams.example.net, loopback: 192.0.2.1 }
  fra: { host: "2001:db8::2", loopback: 192.0.2.2 }
  lon: { loopback: 192.0.2.3 }
links: [{ endpoints: [ams, fra], subnet: 198.51.100.0/31 }, [fra, lon]]
`;

/** Each demand as "ams>fra low" with its Mbit/s, after its period's name if there are several. */
export function demandsOf({ routers, periods, series = periods }) {
  const entries = series.flatMap((period) =>
    ['high', 'low'].flatMap((trafficClass) =>
      [...period[trafficClass].entries()]
        .filter(([, rate]) => rate !== 0)
        .map(([pair, rate]) => {
          const [from, to] = [Math.floor(pair / routers.length), pair % routers.length].map((i) => routers[i].name);
          return [
            `${series.length > 1 ? `${period.name} ` : ''}${from}>${to} ${trafficClass}`,
            Number(rate.toPrecision(10)),
          ];
        }),
    ),
  );
  return Object.fromEntries(entries);
}

/** Reads `content` as the file t, or several files, with this `traffic` section. `demands` is absent if it is refused. */
export function readTraffic(traffic, content, network = NETWORK) {
  const files = typeof content === 'string' || Buffer.isBuffer(content) ? { t: content } : content;
  const result = attempt(`${network}${dump({ traffic })}`, files);
  return { ...result, demands: result.network && demandsOf(result.network) };
}

/** The section after doing as the first hint says: adding the lines of its first or a later piece of advice. */
export function following(traffic, { diagnostics }, choice = 0) {
  const advice = [...diagnostics[0].hint.matchAll(/in the inventory(?: to)?:((?:\n {2}.+)+)/g)];
  return { ...traffic, ...load(advice[choice][1]) };
}
