import { HOPS, type Records } from './records.ts';
import type { Wiring } from './wiring.ts';

/**
 * Fills `order` with the routers that are not a destination's own, each before its next hops, and gives their number.
 * `senders` has a 0 for each router, and is left so.
 */
export function upstreamFirst(
  { table, stride }: Records,
  { first, peer }: Wiring,
  base: number,
  order: Int32Array,
  senders: Int32Array,
): number {
  for (let router = 0; router < order.length; router++) {
    const at = base + router * stride;
    for (let word = HOPS, start = first[router]; word < stride && table[at] !== 0; word++, start += 32) {
      for (let bits = table[at + word]; bits !== 0; bits &= bits - 1) {
        senders[peer[start + 31 - Math.clz32(bits & -bits)]]++;
      }
    }
  }
  let count = 0;
  for (let router = 0; router < order.length; router++) {
    if (senders[router] === 0 && table[base + router * stride] !== 0) order[count++] = router;
  }
  for (let rank = 0; rank < count; rank++) {
    const at = base + order[rank] * stride;
    for (let word = HOPS, start = first[order[rank]]; word < stride; word++, start += 32) {
      for (let bits = table[at + word]; bits !== 0; bits &= bits - 1) {
        const next = peer[start + 31 - Math.clz32(bits & -bits)];
        if (--senders[next] === 0 && table[base + next * stride] !== 0) order[count++] = next;
      }
    }
  }
  return count;
}
