import type { RouterFacts, SavedConfig } from './facts.ts';

/** What a platform read from a config's text, for as long as the config lives. Shared, so not to be changed. */
export class ParseCache<T> {
  /** By the facts, which a copy of a config shares with it. */
  private readonly entries = new WeakMap<RouterFacts, { file: string; text: string; value: T }>();

  set({ facts, file, text }: SavedConfig, value: T): T {
    this.entries.set(facts, { file, text, value });
    return value;
  }

  get(config: SavedConfig, read: () => T): T {
    const known = this.entries.get(config.facts);
    return known?.file === config.file && known.text === config.text ? known.value : this.set(config, read());
  }
}
