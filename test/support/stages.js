import { expect } from 'vitest';

/** With MTRGEN_ROUNDS set, every step of the platforms' tests is checked this way too. */
export const IS_THOROUGH = process.env.MTRGEN_ROUNDS !== undefined;

const withoutLines = (value) =>
  JSON.stringify(value, (key, inner) => (key === 'line' ? undefined : inner instanceof Map ? [...inner] : inner));

/** Sends each set of commands in turn with `advance`, which must agree with reading the whole text afresh. */
export function expectSameStages(platform, saved, stages, target, templates) {
  const { scope } = target;
  const meaning = (config, { interfaces, topologies, classifier }) => {
    const links = scope.links.map((link) => interfaces.find(({ name }) => name === link));
    const change = platform.change(config, target, templates);
    return withoutLines([
      links,
      topologies,
      classifier,
      platform.statements(config),
      platform.owned(config, scope),
      change,
    ]);
  };
  let config = saved;
  for (const commands of stages.filter(Boolean)) {
    const stage = platform.advance(config, commands, scope.links);
    const afresh = platform.parse(saved.file, stage.config.text);
    expect(meaning(stage.config, stage.facts)).toBe(meaning(afresh, afresh.facts));
    config = stage.config;
  }
}
