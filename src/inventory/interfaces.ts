import { type Diagnostic, error, type Position } from '../network/diagnostics.ts';
import type { Platform } from '../platforms/platform.ts';
import type { DraftEnd, DraftRouter } from './draft.ts';

/** The interfaces of one router: spells those that are named, finds repeats, and names the rest. */
export class Interfaces {
  private readonly uses = new Map<string, Position>();
  private readonly ports = new Set<string>();
  private readonly router: DraftRouter;
  private readonly platform: Platform;
  private readonly spelt: boolean;
  private readonly diagnostics: Diagnostic[];

  /** `spelt`: the names are already as the router has them, or cannot be judged. */
  constructor(router: DraftRouter, platform: Platform, spelt: boolean, diagnostics: Diagnostic[]) {
    this.router = router;
    this.platform = platform;
    this.spelt = spelt;
    this.diagnostics = diagnostics;
  }

  private spell(typed: string, position: Position): string {
    if (this.spelt) return typed;
    const result = this.platform.spellInterface(typed);
    if ('name' in result) return result.name;
    const { name, platform } = this.router;
    const message = `${name}:${typed} is no ${this.platform.name} interface: ${result.fault.replace(/^An? /, (article) => article.toLowerCase()).replace(/[^.?]$/, '$&.')}`;
    const hint = platform ? undefined : `${name} states no platform, so it is taken to run junos.`;
    this.diagnostics.push(error('invalid-interface', message, { position, hint }));
    return typed;
  }

  /** No name is made up on the ports of these. */
  avoid(interfaces: readonly { name: string }[]): void {
    for (const { name } of interfaces) this.ports.add(portOf(name));
  }

  /** Takes a named interface for a link or as an edge, and gives the router's spelling. */
  claim(typed: string, position: Position): string {
    const name = this.spell(typed, position);
    const earlier = this.uses.get(name);
    if (earlier) {
      const message = `Interface ${name} of ${this.router.name} is already used on line ${earlier.line}.`;
      const hint = 'An interface is the end of one link, or an edge.';
      this.diagnostics.push(error('duplicate-interface', message, { position, hint }));
    } else this.uses.set(name, position);
    this.ports.add(portOf(name));
    return name;
  }

  /**
   * Numbered after the neighbour's place among the routers, so that no other link has a say in the name. Parallel links,
   * and those whose name is taken, go up in steps that no other neighbour can land on.
   */
  assign(end: DraftEnd, far: Pick<DraftEnd, 'router'>, routerCount: number): string {
    const step = Math.ceil(routerCount / 48) * 48;
    for (let index = far.router - (far.router > end.router ? 1 : 0); ; index += step) {
      const name = this.platform.assignInterface(index);
      if (this.ports.has(portOf(name))) continue;
      this.ports.add(portOf(name));
      return name;
    }
  }
}

function portOf(name: string): string {
  return name.replace(/\.\d+$/, '');
}
