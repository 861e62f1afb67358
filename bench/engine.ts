import { parseArgs } from 'node:util';
import { byClass, CLASSES } from '../src/network/model.ts';
import { Random } from '../src/network/random.ts';
import type { Problem } from '../src/optimize/problem.ts';
import { State } from '../src/optimize/search/state.ts';
import { routeClass } from '../src/routing/evaluate.ts';
import type { Metrics } from '../src/routing/graph.ts';
import { Spf } from '../src/routing/spf.ts';
import { generate } from './instance.ts';

// Moves a second, incrementally and by routing from scratch: npx tsx bench/engine.ts [--seconds S] [ROUTERS...]

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '2' } },
});

/** Calls a second of processor time, after as long again to warm up. */
function rateOf(call: () => void): number {
  const timed = (): number => {
    const began = process.cpuUsage();
    for (let calls = 10; ; calls += 10) {
      for (let i = 0; i < 10; i++) call();
      const seconds = process.cpuUsage(began).user / 1e6;
      if (seconds >= Number(values.seconds) / 2) return calls / seconds;
    }
  };
  timed();
  return timed();
}

/** Each move gives a random arc of a random class another metric from 1 to 20. */
function movesOn(metrics: Metrics) {
  const random = new Random(2);
  return () => {
    const name = CLASSES[random.below(2)];
    const arc = random.below(metrics[name].length);
    return { name, arc, metric: 1 + ((metrics[name][arc] + random.below(19)) % 20) };
  };
}

function incremental(problem: Problem, metrics: Metrics): number {
  const state = new State(problem, metrics);
  const next = movesOn(metrics);
  return rateOf(() => {
    const { name, arc, metric } = next();
    state.set(name, arc, metric);
    state.estimate();
    state.finish();
    state.undo();
  });
}

/** To be fair to it, only the class that moved is routed again, and costs are left out. */
function full(problem: Problem, metrics: Metrics): number {
  const spf = new Spf(problem.graph);
  const next = movesOn(metrics);
  return rateOf(() => {
    const { name, arc, metric } = next();
    routeClass(problem, name, metrics[name].with(arc, metric), spf);
  });
}

console.log('| Routers | Incremental moves/s | Full moves/s | Ratio |\n|---:|---:|---:|---:|');
for (const nodes of positionals.length > 0 ? positionals.map(Number) : [30, 100, 500]) {
  const problem = generate({ topology: 'random', nodes, utilization: 0.55 });
  const random = new Random(1);
  const metrics = byClass((name) => problem.current[name].map(() => 1 + random.below(20)));
  const [fast, slow] = [incremental(problem, metrics), full(problem, metrics)];
  console.log(`| ${nodes} | ${fast.toFixed(0)} | ${slow.toFixed(0)} | ${(fast / slow).toFixed(1)} |`);
}
