import { packageVersion } from '../../network/package.ts';
import { listOf, shellWord } from '../../network/wording.ts';
import type { Plan } from '../../plan/types.ts';
import { boundSentences, changeSentence, oneWillDo, singleSentence, trafficSentence } from '../verdict.ts';

/** What a plan was made from, as paths from the inventory's folder. Not in plan.json, whose bytes names must not move. */
export interface Inputs {
  inventory: string;
  configs?: string;
  traffic: string[];
}

/** The sentences beside the figures. */
export function findings(plan: Plan, inputs: Inputs | undefined): string[] {
  const file = inputs ? shellWord(inputs.inventory) : 'INVENTORY';
  return [
    trafficSentence(plan),
    ...boundSentences(plan),
    singleSentence(plan) ?? [],
    oneWillDo(plan) ? `To plan ordinary OSPF costs instead, run: mtrgen plan ${file} --topologies 1` : [],
    changeSentence(plan),
  ].flat();
}

export function provenance({ search }: Plan, inputs: Inputs | undefined): string {
  const flags = search ? ` with --algorithm ${search.algorithm} --effort ${search.effort} --seed ${search.seed}` : '';
  const sources = inputs && [
    inputs.inventory,
    ...(inputs.configs === undefined ? [] : [`the saved configs in ${inputs.configs}`]),
    ...inputs.traffic,
  ];
  return `Made by mtrgen ${packageVersion()}${flags}${sources ? `, from ${listOf(sources, 12)}` : ''}.`;
}
