import type { PlatformName } from '../network/model.ts';
import { bird } from './bird/index.ts';
import { ios } from './ios/index.ts';
import { junos } from './junos/index.ts';
import type { Platform } from './platform.ts';

export const PLATFORMS: readonly Platform[] = [ios, junos, bird];

export function platformOf(name: PlatformName): Platform {
  const platform = PLATFORMS.find((candidate) => candidate.name === name);
  if (!platform) throw new Error(`No platform is registered as ${name}`);
  return platform;
}
