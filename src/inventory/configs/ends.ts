import { type Diagnostic, error, formatPosition } from '../../network/diagnostics.ts';
import type { DraftEnd } from '../draft.ts';
import { type Port, portName, whyInactive } from './ports.ts';

export function describeAddress(port: Port): string {
  const { addresses, peer } = port.facts;
  return `${portName(port)} has ${addresses[0] ?? 'no address of its own'}${peer ? ` with the peer ${peer}` : ''}`;
}

/** Why the ports of a link's ends, or of a LAN's, cannot take a planned cost. */
export function endFaults(
  ends: readonly DraftEnd[],
  ports: readonly (Port | null)[],
  what: 'link' | 'port',
): Diagnostic[] {
  const faults = ports.flatMap((port, side) => {
    const reason = port && whyInactive(port);
    if (!reason) return [];
    const hint = `See ${formatPosition(port.facts.position)}. mtrgen does not bring a ${what} into service: do that first, or remove the ${what}.`;
    return error('inactive-interface', `${portName(port)} ${reason}.`, { position: ends[side].position, hint });
  });
  for (const port of ports) {
    if (!port?.facts.neighbourCost) continue;
    const message = `The cost of ${portName(port)} is set for its neighbour, which would override the planned one.`;
    const hint = 'Give the interface that cost with "ip ospf cost", and take it off the "neighbor" line.';
    faults.push(error('neighbour-cost', message, { position: port.facts.neighbourCost, hint }));
  }
  return faults;
}
