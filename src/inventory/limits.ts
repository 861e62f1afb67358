/** Each is well above a real network. docs/inventory.md lists them. */
export const LIMITS = {
  routers: 2000,
  links: 20_000,
  periods: 288,
  /** Periods times pairs of routers; each takes 16 bytes. */
  demands: 16_000_000,
  inventoryBytes: 8 * 2 ** 20,
  trafficBytes: 64 * 2 ** 20,
  yamlDepth: 32,
  /** Keys and values, with aliases expanded. */
  yamlValues: 500_000,
  /** Shown for one file. */
  faults: 100,
};
