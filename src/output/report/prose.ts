import { packageVersion } from '../../network/package.ts';
import { listOf, shellWord } from '../../network/wording.ts';
import type { Plan } from '../../plan/types.ts';
import { unsteeredSentence } from '../steering.ts';
import { boundSentences, changeSentence, oneWillDo, singleSentence, trafficSentence } from '../verdict.ts';

/** What a plan was made from, as paths from the inventory's folder. Not in plan.json, whose bytes names must not move. */
export interface Inputs {
  inventory: string;
  configs?: string;
  traffic: string[];
}

/** The flags that decide the metrics. */
function searchFlags({ search, guards, routers }: Plan): string {
  if (!search) return '';
  const { algorithm, effort, seed, maxChanges } = search;
  const unguarded = !guards && algorithm !== 'paper' && routers.some((router) => !router.new);
  const limit = maxChanges === null ? '' : ` --max-changes ${maxChanges}`;
  return `--algorithm ${algorithm} --effort ${effort} --seed ${seed}${limit}${unguarded ? ' --unguarded' : ''}`;
}

/** To be run in the inventory's folder. Without the same configs and flags, it would give another plan than the one compared. */
function oneTopologyCommand(plan: Plan, inputs: Inputs | undefined): string {
  const file = inputs ? shellWord(inputs.inventory) : 'INVENTORY';
  const current = inputs?.configs === undefined ? '' : ` --current ${shellWord(inputs.configs)}`;
  return `mtrgen plan ${file}${current} --topologies 1 ${searchFlags(plan)}`;
}

/** The sentences beside the figures. */
export function findings(plan: Plan, inputs: Inputs | undefined): string[] {
  return [
    trafficSentence(plan),
    ...unsteeredSentence(plan),
    ...boundSentences(plan),
    singleSentence(plan) ?? [],
    oneWillDo(plan) ? `To plan ordinary OSPF costs instead, run: ${oneTopologyCommand(plan, inputs)}` : [],
    changeSentence(plan),
  ].flat();
}

export function provenance(plan: Plan, inputs: Inputs | undefined): string {
  const flags = plan.search ? ` with ${searchFlags(plan)}` : '';
  const sources = inputs && [
    inputs.inventory,
    ...(inputs.configs === undefined ? [] : [`the saved configs in ${inputs.configs}`]),
    ...inputs.traffic,
  ];
  return `Made by mtrgen ${packageVersion()}${flags}${sources ? `, from ${listOf(sources, 12)}` : ''}.`;
}
