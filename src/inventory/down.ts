import { type Diagnostic, error } from '../network/diagnostics.ts';
import { partsOf, type Segment } from '../network/layout.ts';
import type { Router } from '../network/model.ts';

/** What is down leaves a network to plan only where other links join its routers. */
export function checkDown(routers: readonly Router[], segments: readonly Segment[]): Diagnostic[] {
  const down = segments.filter((segment) => segment.down);
  if (!down.length) return [];
  const parts = partsOf(
    routers.length,
    segments.filter((segment) => !segment.down),
  );
  const faults = down.flatMap(({ nodes, lan, position }) => {
    const [own] = nodes;
    const apart = (lan?.ports.map(({ router }) => router) ?? nodes).find((router) => parts[router] !== parts[own]);
    if (apart === undefined) return [];
    const message = `With this down, nothing joins ${routers[own].name} to ${routers[apart].name}.`;
    return error('no-adjacency', message, { position, hint: 'Take what is cut off out of the inventory.' });
  });
  return faults.slice(0, 1);
}
