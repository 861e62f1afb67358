import { type ByClass, byClass, CLASSES, type TrafficClass } from '../network/model.ts';
import type { TimedMatrix } from './matrix/periods.ts';

export interface Joined {
  periods: TimedMatrix[];
  /** The periods that a class with times has no traffic for. */
  lacking: ByClass<string[]>;
}

/** Matches the periods of two classes by name. A class with one unnamed matrix has it in every period. */
export function joinClasses(sources: ByClass<TimedMatrix[]>, nodes: number): Joined {
  const none = new Float64Array(nodes ** 2);
  const byName = byClass((trafficClass) => new Map(sources[trafficClass].map((period) => [period.name, period])));
  const all = [...new Map([...byName.low, ...byName.high]).values()];
  const named = all.filter(({ name }) => name !== null);
  if (named.every(({ seconds }) => seconds !== undefined)) named.sort((a, b) => (a.seconds ?? 0) - (b.seconds ?? 0));
  const find = (trafficClass: TrafficClass, name: string | null) =>
    (byName[trafficClass].get(name) ?? byName[trafficClass].get(null))?.[trafficClass];
  const names = named.length > 0 ? named.map(({ name }) => name) : [null];
  const lacking = byClass((): string[] => []);
  for (const trafficClass of CLASSES.filter((given) => sources[given].length > 0)) {
    lacking[trafficClass] = names.filter((name) => !find(trafficClass, name)).map(String);
  }
  return {
    periods: names.map((name) => ({ name, ...byClass((trafficClass) => find(trafficClass, name) ?? none) })),
    lacking,
  };
}
