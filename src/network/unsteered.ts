import type { Diagnostic } from './diagnostics.ts';

/** By the code of the warning that names them: destinations that the high topology will not hold. */
const DESTINATIONS: Record<string, string> = {
  mpls: 'label-switched paths',
  'te-tunnel': 'label-switched paths',
  bgp: 'BGP routes',
  static: 'static routes',
  redistribution: 'external routes',
  'default-route': 'external routes',
  'routes-left-out': "another protocol's routes",
  'other-igp': "another protocol's routes",
  'other-area': 'other areas',
  'outside-router': 'routers outside the plan',
};

export function unsteeredDestinations(diagnostics: readonly Pick<Diagnostic, 'code'>[]): string[] {
  const codes = Object.keys(DESTINATIONS).filter((code) => diagnostics.some((found) => found.code === code));
  return [...new Set(codes.map((code) => DESTINATIONS[code]))];
}
