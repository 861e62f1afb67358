import { problemOf } from '../../src/optimize/problem.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { withLinksDown } from '../../src/routing/graph.ts';

export const subsetsOf = (items) => items.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);

/** The guards that a move to `planned` breaks on any matrix, steered or not, by the plain evaluator over every failure and part of a wave. */
export function brokenGuards(problem, planned, waves) {
  const { graph, current, guards, riskGroups, alternatives = [] } = problem;
  const failures = [...Array.from({ length: graph.arcs / 2 }, (_, link) => [link]), ...riskGroups.values()];
  const mix = (moved, name) =>
    current[name].map((metric, arc) => (moved.includes(graph.from[arc]) ? planned[name][arc] : metric));
  const states = waves
    .flatMap((wave, index) => subsetsOf(wave).map((part) => [...waves.slice(0, index).flat(), ...part]))
    .map((moved) => ({ high: mix(moved, 'high'), low: mix(moved, 'low') }));
  const followed = problem.unsteered ? ['high', 'low'] : ['high'];
  const cases = [problem.periods, ...alternatives].flatMap((periods) => followed.map((marked) => [periods, marked]));
  const broken = cases.flatMap(([periods, marked]) => {
    const score = (metrics) => evaluate({ ...problem, periods }, { ...metrics, high: metrics[marked] }).score;
    const peak = (...sets) => Math.max(0, ...sets.map((metrics) => score(metrics).maxUtilization));
    const failed = (metrics) => peak(...failures.map((links) => withLinksDown(metrics, links)));
    const { ceiling, window, sla } = guards;
    const lost = (metrics, links, name) => score(withLinksDown(metrics, links)).cutOff[name];
    const cutOff = (graph.areas ? ['high', 'low'] : []).flatMap((name) =>
      [[], ...failures].map((links) => [
        'cut off',
        lost(planned, links, name),
        lost(current, links, name) * (1 + 1e-5),
      ]),
    );
    return [
      ...cutOff,
      ['peak', peak(planned), Math.max(ceiling, peak(current))],
      ['failure', failed(planned), Math.max(ceiling, failed(current))],
      ['rollout', window * peak(...states), Math.max(ceiling, 1.02 * window * peak(current, planned))],
      ['sla', sla ? score(planned).slaViolations : 0, score(current).slaViolations],
    ].flatMap(([name, figure, limit]) => (figure > limit * (1 + 1e-8) ? name : []));
  });
  const movers = [...graph.from].filter((_, arc) =>
    ['high', 'low'].some((name) => planned[name][arc] !== current[name][arc]),
  );
  return [
    ...new Set(broken),
    ...(movers.every((router) => waves.flat().includes(router)) ? [] : ['a router has no wave']),
  ];
}

/** A plan's metrics, arc by arc. */
export function metricsOf({ links, lans }) {
  const ports = lans.flatMap((lan) => lan.ports).flatMap((port) => [port, { metric: { high: 1, low: 1 } }]);
  const of = (name) => Int32Array.from([...links, ...ports], ({ metric }) => metric[name]);
  return { high: of('high'), low: of('low') };
}

/** The guards that a plan for a network of routers r0, r1… breaks. */
export function brokenBy(network, plan) {
  const waves = plan.rollout.waves.map((wave) => wave.map((name) => Number(name.slice(1))));
  return brokenGuards(problemOf(network), metricsOf(plan), waves);
}
