import { didYouMean, listOf } from '../../../network/wording.ts';

/** Interface types as the router prints them, with the speed in Mbit/s where the type fixes it. */
const TYPES = new Map<string, number | null>([
  ['Ethernet', 10],
  ['FastEthernet', 100],
  ['GigabitEthernet', 1000],
  ['TwoGigabitEthernet', 2500],
  ['FiveGigabitEthernet', 5000],
  ['TenGigabitEthernet', 10_000],
  ['TwentyFiveGigE', 25_000],
  ['FortyGigabitEthernet', 40_000],
  ['FiftyGigE', 50_000],
  ['HundredGigE', 100_000],
  ['TwoHundredGigE', 200_000],
  ['FourHundredGigE', 400_000],
  ...'AppGigabitEthernet ATM BDI BVI Cellular Dialer GE-WAN Hssi Loopback MFR Multilink Port-channel POS Serial Tunnel Vlan'
    .split(' ')
    .map((type) => [type, null] as const),
]);

/** The router's own short forms that begin more than one type, and spellings that habit brings from IOS XR. */
const SHORT = new Map([
  ['f', 'FastEthernet'],
  ['g', 'GigabitEthernet'],
  ['ge', 'GigabitEthernet'],
  ['gige', 'GigabitEthernet'],
  ['tw', 'TwoGigabitEthernet'],
  ['tengige', 'TenGigabitEthernet'],
  ['fo', 'FortyGigabitEthernet'],
  ['fortygige', 'FortyGigabitEthernet'],
  ['hundredgigabitethernet', 'HundredGigE'],
  ['po', 'Port-channel'],
  ['portchannel', 'Port-channel'],
]);

const NAME = /^([A-Za-z]+(?:-[A-Za-z]+)*) ?(\d+(?:[/:]\d+)*(?:\.\d+)*)$/;

const AS_PRINTED = /^([A-Za-z-]+)(?:0|[1-9]\d*)(?:[/:.](?:0|[1-9]\d*))*$/;

export function spellInterface(name: string): { name: string } | { fault: string } {
  const [, type, number] = NAME.exec(name) ?? [];
  if (!type) return { fault: 'An IOS interface is a type and a number, such as GigabitEthernet0/1 or Gi0/1' };
  const word = type.toLowerCase();
  const short = SHORT.get(word);
  const matches = short ? [short] : [...TYPES.keys()].filter((known) => known.toLowerCase().startsWith(word));
  if (matches.length === 1) return { name: matches[0] + number.replace(/\b0+(?=\d)/g, '') };
  if (matches.length > 1) return { fault: `"${type}" could be any of ${listOf(matches)}` };
  return { fault: `"${type}" is no IOS interface type. ${didYouMean(type, TYPES.keys()) ?? ''}`.trim() };
}

/** A config may hold types that no link of a plan would use; they keep their spelling. */
export function spellIfKnown(name: string): string {
  if (TYPES.has(AS_PRINTED.exec(name)?.[1] ?? '')) return name;
  const spelled = spellInterface(name);
  return 'name' in spelled ? spelled.name : name;
}

export function typeOf(name: string): string {
  const digit = name.search(/\d/);
  return digit < 0 ? name : name.slice(0, digit);
}

export function speedOfType(name: string): number | null {
  return TYPES.get(typeOf(name)) ?? null;
}

/** The interface that a subinterface belongs to; any other is its own. */
export function mainOf(name: string): string {
  const dot = name.indexOf('.');
  return dot < 0 ? name : name.slice(0, dot);
}

/** Exists only while it is configured, so `no interface` removes it. */
export function isLogical(name: string): boolean {
  return mainOf(name) !== name || /^(Loopback|Port-channel|Tunnel|Vlan|BDI|BVI|Multilink|Dialer)\d/.test(name);
}

/** Numbers by value, so that 0/2 comes before 0/10, whatever the locale. */
export function compareNames(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(12, '0')));
  return first < second ? -1 : Number(first > second);
}
