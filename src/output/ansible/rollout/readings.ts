import { InputError } from '../../../network/diagnostics.ts';
import { listOf } from '../../../network/wording.ts';
import type { Plan, PlanRouter } from '../../../plan/types.ts';
import type { SavedConfig } from '../../../platforms/facts.ts';
import { platformOf } from '../../../platforms/registry.ts';
import { type Reading, Refusal } from './protocol.ts';

/** A module's error may quote the config, so only these phrases are ever taken from one. */
const CAUSES =
  /error reading ssh protocol banner|negotiation failed|kex_exchange_identification|authentication failed|failed to authenticate|permission denied|no authentication methods|connection (refused|reset)|unable to connect|could not open socket|could not resolve hostname|name or service not known|no route to host|host key|authenticity of host|timed out|timeout|invalid input|authorization failed|\b(paramiko|ncclient|xmltodict)\b|no such file|password is required|missing sudo password/i;

/** As paramiko, OpenSSH and libssh name the part of the negotiation that found nothing in common. */
const NEGOTIATION: [part: string, RegExp][] = [
  ['key exchange method', /no acceptable kex|no matching key exchange|no match for method kex/i],
  [
    'host key type',
    /no acceptable host key|match requested host key type|no matching host key type|no match for method server host key/i,
  ],
  ['cipher', /no acceptable ciphers|no matching cipher|no match for method encryption/i],
  ['MAC', /no acceptable macs|no matching mac|no match for method mac/i],
  [
    'signature for the login key',
    /no mutual signature|unable to agree on a pubkey algorithm|PUBLICKEY_ACCEPTED_TYPES/i,
  ],
  ['protocol version', /incompatible version \(|protocol major versions differ/i],
];

/** The read task lets IOS's errors through as text, since a config may hold any words. */
const IOS_ERROR =
  /^[\s^]*(% ?(Invalid input|Incomplete command|Ambiguous command)|(% ?|Command )authorization failed)/i;

function unreadable(router: PlanRouter, error: string): Refusal {
  const [part] = NEGOTIATION.find(([, pattern]) => pattern.test(error)) ?? [];
  if (part) {
    return new Refusal(
      `${router.name} could not be read: SSH negotiation failed, with no ${part} in common. ` +
        'Old routers offer only SHA-1 and CBC: enable newer algorithms there, or allow the old ones in the SSH client.',
    );
  }
  const cause = CAUSES.exec(error)?.[0].toLowerCase();
  return new Refusal(
    `${router.name} could not be read${cause ? ` (${cause})` : ''}. The full error may quote its config, and is hidden.`,
  );
}

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

function textOfReply(xml: string): string | undefined {
  return /<configuration-set\b[^>]*>([^<]*)<\//
    .exec(xml)?.[1]
    .replace(/&(#?\w+);/g, (whole, name: string) =>
      name.startsWith('#') ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES.get(name) ?? whole),
    );
}

export function configOf(router: PlanRouter, reading: Reading | undefined): SavedConfig {
  const text = reading?.xml === undefined ? [reading?.stdout].flat()[0] : textOfReply(reading.xml);
  if (reading?.failed || reading?.unreachable || text === undefined)
    throw unreadable(router, `${reading?.module_stderr?.trim().split('\n').at(-1)} ${reading?.stderr} ${reading?.msg}`);
  const refused = IOS_ERROR.exec(text);
  if (refused) throw unreadable(router, refused[0]);
  try {
    return platformOf(router.platform).parse(router.name, `${text.replace(/^\s*\n/, '').trimEnd()}\n`);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new Refusal(`${router.name} gave a config that mtrgen cannot read:`, ...cause.message.split('\n'));
  }
}

/** Goes on after a refusal, so that one run names every router at fault. */
export function tryEach<T>(items: readonly T[], action: (item: T) => void): string[] {
  return items.flatMap((item) => {
    try {
      action(item);
      return [];
    } catch (cause) {
      if (cause instanceof Refusal) return cause.lines;
      throw cause;
    }
  });
}

/**
 * A wrong MT-ID leaves adjacencies healthy (RFC 4915 §3.2), so only the tables show that the topology works: it must reach
 * every loopback that the default one does. Gives a warning for the routers where that could not be told.
 */
export function checkRoutes(plan: Plan, readings: [string, Reading][], leftOut: string[]): string[] {
  const others = plan.routers.filter(({ name }) => !leftOut.includes(name));
  const unchecked: string[] = [];
  const faults = tryEach(readings, ([name, { stdout, failed }]) => {
    const tables = typeof stdout === 'string' ? stdout.split('\n') : (stdout ?? []);
    const [base, high] = tables.map((table) => new Set(table.match(/\d+(\.\d+){3}/g)));
    const reached = others.filter((other) => other.name !== name && other.loopback && base?.has(other.loopback));
    if (failed || !high || reached.length === 0) {
      unchecked.push(name);
      return;
    }
    const missing = reached.filter(({ loopback }) => !high.has(loopback ?? '')).map((other) => other.name);
    if (missing.length > 0) throw new Refusal(`${name} has no route to ${listOf(missing)} in the high topology.`);
  });
  if (faults.length > 0) {
    throw new Refusal(
      ...faults,
      'Classification was not started. If OSPF is still converging, run again; -e mtrgen_check_routes=false skips this check.',
    );
  }
  if (unchecked.length === 0) return [];
  return [
    `Warning: the high topology's routes were not checked on ${listOf(unchecked)}: no table with loopbacks came back.`,
  ];
}
