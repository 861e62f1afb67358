import { TRAFFIC_LIMITS } from '../traffic/limits.ts';

/** Each is well above a real network. docs/inventory.md lists them. */
export const LIMITS = {
  routers: 2000,
  links: 20_000,
  lans: 1000,
  exits: 200,
  periods: 288,
  inventoryBytes: 8 * 2 ** 20,
  yamlDepth: 32,
  /** Keys and values, with aliases expanded. */
  yamlValues: 500_000,
  ...TRAFFIC_LIMITS,
};
