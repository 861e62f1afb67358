import type { PlatformName } from '../network/model.ts';
import type { Platform } from './platform.ts';

export const PLATFORMS: readonly Platform[] = [];

export function platformOf(name: PlatformName): Platform {
  const platform = PLATFORMS.find((candidate) => candidate.name === name);
  if (!platform) throw new Error(`No platform is registered as ${name}`);
  return platform;
}
