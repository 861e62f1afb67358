/** OC-n is n times this many Mbit/s, and STM-n three times that. */
const OC1 = 51.84;
const CARRIERS: Record<string, number> = { t1: 1.544, ds1: 1.544, e1: 2.048, e3: 34.368, t3: 44.736, ds3: 44.736 };
const PREFIXES: Record<string, number> = { k: 1e-3, m: 1, g: 1e3, t: 1e6 };
const SPEED =
  /\b(?:oc-?(?<oc>\d+)c?|stm-?(?<stm>\d+)|(?<carrier>(?:t|ds|e)-?[13])|(?<amount>\d+(?:\.\d+)?) ?(?<prefix>[kmgt])(?:bps|b\/s|bits?(?:\/s)?|bE|igE|E)?)\b/gi;

function speedOf({ oc, stm, carrier, amount, prefix }: Record<string, string>): number {
  if (oc || stm) return OC1 * (oc ? Number(oc) : 3 * Number(stm));
  return carrier ? CARRIERS[carrier.toLowerCase().replace('-', '')] : Number(amount) * PREFIXES[prefix.toLowerCase()];
}

/** Mbit/s from a label such as "OC-192c" or "2.5 Gbps". Null for a range, a bound, a multiple or speeds that disagree. */
export function speedInLabel(label: string): number | null {
  const speeds = Array.from(label.matchAll(SPEED), ({ groups }) => speedOf(groups ?? {}));
  const isPlain = !/[\d<>]/.test(label.replace(SPEED, ''));
  const agree = speeds.every((speed) => Math.abs(speed - speeds[0]) <= 0.05 * speeds[0]);
  return speeds[0] > 0 && isPlain && agree ? speeds[0] : null;
}
