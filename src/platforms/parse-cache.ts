import type { RouterFacts, SavedConfig } from './facts.ts';

/** What a platform read from a config's text, for as long as the config lives. Shared, so not to be changed. */
export class ParseCache<T> {
  /** By the facts, which a copy of a config shares with it, or by the config if its facts are still to be read. */
  private readonly entries = new WeakMap<RouterFacts | SavedConfig, { file: string; text: string; value: T }>();

  set({ facts, file, text }: SavedConfig, value: T): T {
    this.entries.set(facts, { file, text, value });
    return value;
  }

  /** A config whose facts are read only if something asks for them. */
  defer({ platform, file, text }: Omit<SavedConfig, 'facts'>, value: T, read: () => RouterFacts): SavedConfig {
    let facts: RouterFacts | undefined;
    const config = {
      platform,
      file,
      text,
      get facts() {
        facts ??= read();
        return facts;
      },
    };
    this.entries.set(config, { file, text, value });
    return config;
  }

  get(config: SavedConfig, read: () => T): T {
    const known = this.entries.get(config) ?? this.entries.get(config.facts);
    return known?.file === config.file && known.text === config.text ? known.value : this.set(config, read());
  }
}
