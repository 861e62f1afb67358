import { dottedArea } from '../../../network/area.ts';
import { type Diagnostic, error, warning } from '../../../network/diagnostics.ts';
import { formatRate, listOf } from '../../../network/wording.ts';
import { PREFIX, STATE_CAPACITY, type Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { exportsNothing } from '../read/kernel.ts';
import { entryFor, entryForAddress } from '../read/ospf.ts';
import { type BirdRouter, deviceOf } from '../read/router.ts';
import { marks } from '../syntax/blocks.ts';
import { type Statement, select, setting } from '../syntax/parse.ts';
import { highAreas } from './areas.ts';
import { KERNEL_TABLE, renderBlock } from './render.ts';

/** What of the operator's is in the way. mtrgen-bird looks again on the router, where it can also see the ip rules. */
export function obstacles(router: BirdRouter, target: Target, templates: Templates): Diagnostic[] {
  const { tree, low, blocks } = router;
  const found: Diagnostic[] = [];
  const stop = (code: string, line: number | undefined, message: string, hint: string) =>
    found.push(error(code, `${target.router}: ${message}`, { position: { file: tree.file, line }, hint }));
  const entries = target.links.map((link) => entryFor(low, deviceOf(router, link.interface)));
  const outside = target.links.filter((_, index) => entries[index]?.stub ?? !target.provision);
  if (outside.length > 0) {
    const names = listOf(outside.map((link) => link.interface));
    const hint = 'Bring the link into OSPF first, or take it out of the inventory.';
    stop('bird-interface', low?.statement.line, `OSPF forms no adjacency on ${names}`, hint);
  }
  for (const [index, link] of target.links.entries()) {
    const name = link.interface;
    const device = deviceOf(router, name);
    const address = link.address ?? [...device.peers.keys()][0];
    const own = address && device.addresses.includes(address) ? entryForAddress(low, device, address) : undefined;
    if (!own || own === entries[index]) continue;
    const hint = `mtrgen edits an interface's first entry. Put the one on line ${own.statement.line} ahead of this one, with the prefix ${address}.`;
    stop(
      'bird-interface',
      entries[index]?.statement.line,
      `another address of ${name} has an earlier OSPF entry than the link's`,
      hint,
    );
  }
  for (const [index, { interface: name, area = target.area, secondary }] of target.links.entries()) {
    if (secondary?.length) {
      const hint = 'BIRD has no RFC 5185. Give each area a VLAN of its own.';
      stop('bird-interface', entries[index]?.statement.line, `${name} cannot be in two areas`, hint);
    } else if (low && target.provision && !entries[index] && !low.areas.some(({ id }) => id === area)) {
      const hint = 'Add the area to the OSPF protocol, or remove the protocol.';
      stop('bird-interface', low.statement.line, `OSPF has no area ${dottedArea(area)} for ${name}`, hint);
    }
  }
  const weighted = entries.find((entry) => entry && entries.some((other) => other && other.weight < entry.weight));
  if (weighted) {
    const hint = 'The plan assumes an even split. Remove "ecmp weight" from the planned links.';
    stop('bird-ecmp-weight', weighted.statement.line, 'planned links have unequal ECMP weights', hint);
  }
  for (const { name, line, shaped, strictRpFilter } of target.links.map((link) => deviceOf(router, link.interface))) {
    if (shaped && renderBlock('queue', target, templates).includes(` dev ${name} `)) {
      const hint = 'Remove it, or keep it by planning with an empty bird/queue.hbs under --templates.';
      stop('bird-qdisc', line, `${name} has a root qdisc of its own`, hint);
    }
    if (strictRpFilter) {
      const hint = `It would drop traffic whose way back differs. Set net.ipv4.conf.${name.replaceAll('.', '/')}.rp_filter to 2.`;
      stop('bird-rp-filter', line, `${name} has strict reverse-path filtering`, hint);
    }
  }
  for (const { line, words } of marks(tree, 'missing')) {
    const advice = words[1]?.startsWith(`${PREFIX}_bgp`)
      ? "Let the router's firewall accept TCP on lo, and enable the protocol"
      : 'Run "mtrgen-bird restore" on the router';
    const hint = `${advice}, then fetch its config again.`;
    stop('bird-not-in-force', line, `part of the saved state is not in force (${words.join(' ')})`, hint);
  }
  if (target.topologies === 1) return found;
  if (low?.id === target.high.mtId) {
    stop('bird-instance', low.statement.line, `OSPF instance ${low.id} is in use`, 'Choose another mt_id.');
  }
  for (const kernel of blocks.has('topology') ? [] : select(tree.statements, 'protocol', 'kernel')) {
    if (!setting(kernel, 'kernel', 'table', String(KERNEL_TABLE))) continue;
    stop('bird-table', kernel.line, `kernel table ${KERNEL_TABLE} is in use`, 'Give that protocol another table.');
  }
  const areas = highAreas(router, target);
  for (const name of low ? (['topology'] as const) : (['ospf', 'topology'] as const)) {
    const file = templates.overrideOf(`bird/${name}`);
    const text = file ? renderBlock(name, target, templates, areas) : '';
    const parts = areas.flatMap(({ id, settings }) => [...(areas.length > 1 ? [dottedArea(id)] : []), ...settings]);
    if (!file || parts.every((part) => text.includes(part))) continue;
    const hint = 'Write each of "areas" with its "settings", as the template that ships does.';
    found.push(error('template', `${target.router}: the template leaves out areas`, { position: { file }, hint }));
  }
  return found;
}

/** The high instance's settings, in no order: where a statement stands in its block means nothing. */
function settingsOf({ body, words }: Statement): string {
  return `${words.join(' ')} {${(body ?? []).map(settingsOf).sort().join(';')}}`;
}

/** A rollback copies the high instance from the low one again, since its text may hold passwords. */
export function rebuildCautions({ high, tree }: BirdRouter, rebuilt: BirdRouter, target: Target): Diagnostic[] {
  if (!high || !rebuilt.high || settingsOf(high.statement) === settingsOf(rebuilt.high.statement)) return [];
  const message = `${target.router}: a rollback would copy ${high.name} from your OSPF protocol, whose settings now differ from its own`;
  const hint = 'For a rollback that is exact, give both the same interfaces, timers and passwords first.';
  return [warning('bird-high-differs', message, { position: { file: tree.file, line: high.statement.line }, hint })];
}

export function cautions(router: BirdRouter, target: Target): Diagnostic[] {
  const { tree, low } = router;
  const position = { file: tree.file, line: low?.statement.line };
  const found: Diagnostic[] = [];
  if (marks(tree, 'owned').length === 0) {
    const hint = 'Before the first push, move OSPF there: see "Prepare a router" in docs/bird.md.';
    found.push(warning('bird-include', `${target.router} does not include mtrgen.conf yet`, { position, hint }));
  }
  if (low && exportsNothing(tree, low)) {
    const message = `${target.router}: no kernel protocol exports the table ${low.table}, so OSPF's costs may steer nothing`;
    const hint = 'Unless a pipe takes its routes to one, give the kernel protocol "ipv4 { export all; };".';
    found.push(warning('bird-not-exported', message, { position, hint }));
  }
  const guessed = target.links.flatMap((link) => (link.capacityGuessed ? link.interface : []));
  if (target.deploy && target.topologies !== 1 && guessed.length > 0) {
    const message = `${target.router}: mtrgen adds no queue on ${listOf(guessed)}, since it would limit all traffic to a guessed rate`;
    found.push(warning('bird-shaper', message, { position, hint: STATE_CAPACITY }));
  }
  const addsQueue = target.deploy && target.topologies !== 1 && !router.blocks.has('queue');
  for (const link of addsQueue ? target.links : []) {
    const { bandwidth, line } = deviceOf(router, link.interface);
    if (bandwidth === null || bandwidth <= link.capacity) continue;
    const message = `${target.router}: the queue limits ${link.interface} to ${formatRate(link.capacity)}, below its ${formatRate(bandwidth)}`;
    const hint = 'If the link carries more, raise its capacity in the inventory.';
    found.push(warning('bird-shaper', message, { position: { ...position, line }, hint }));
  }
  return found;
}
