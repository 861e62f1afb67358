import type { Diagnostic } from '../network/diagnostics.ts';
import type { RouterFacts, SavedConfig } from '../platforms/facts.ts';
import { platformOf } from '../platforms/registry.ts';
import type { Templates } from '../platforms/templates.ts';
import type { UnfiledChange } from './diff.ts';
import { changeBatch, type RouterBatch } from './router-batch.ts';
import { diagnosticsOf } from './router-change.ts';
import type { Route } from './stages.ts';
import type { Threads } from './threads/threads.ts';

const BATCH = 8;
/** A worker would have to parse a config again, which for one of more characters costs more than it saves. */
const LONGEST_SENT = 200_000;

export interface ChangedRouters {
  changes: UnfiledChange[];
  predicted: SavedConfig[];
  diagnostics: Diagnostic[];
}

/** Its facts are read only if something asks for them. */
function withText(config: SavedConfig, text: string): SavedConfig {
  const { platform, file } = config;
  if (text === config.text) return config;
  let facts: RouterFacts | undefined;
  return {
    platform,
    file,
    text,
    get facts() {
      facts ??= platformOf(platform).parse(file, text).facts;
      return facts;
    },
  };
}

/** Takes every router through the stages, on all threads. Throws if any cannot take the change. */
export function changeRouters(
  threads: Threads,
  route: Route,
  routers: RouterBatch['routers'],
  templates: Templates,
): ChangedRouters {
  const jobs = Array.from({ length: Math.ceil(routers.length / BATCH) }, (_, i) => {
    const batch = {
      route,
      routers: routers.slice(i * BATCH, (i + 1) * BATCH),
      overrideFolder: templates.overrideFolder,
    };
    const here = () => changeBatch(batch, templates);
    const isLong = batch.routers.some(({ start }) => start.config.text.length > LONGEST_SENT);
    return isLong ? here : threads.start('changeRouters', batch, here);
  });
  const outcomes = jobs.flatMap((output) => output());
  return {
    diagnostics: diagnosticsOf(outcomes),
    changes: outcomes.flatMap(({ change }) => change ?? []),
    predicted: outcomes.map(({ predicted }, i) => withText(routers[i].start.config, predicted)),
  };
}
