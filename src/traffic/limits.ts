export const TRAFFIC_LIMITS = {
  /** Periods times pairs of routers; each takes 16 bytes. */
  demands: 16_000_000,
  /** Periods from one time column. */
  times: 100_000,
  /** Of a file that is held whole: a workbook, once unpacked, or a pipe. Other tables are streamed. */
  trafficBytes: 64 * 2 ** 20,
  /** Shown for one file. */
  faults: 100,
};
