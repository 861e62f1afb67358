import { error, InputError } from '../../network/diagnostics.ts';
import { isCliError } from '../../platforms/capture.ts';
import type { SavedConfig } from '../../platforms/facts.ts';
import { PLATFORMS } from '../../platforms/registry.ts';

/** Lines that only one system prints. Most of these look enough like IOS to be misread as it. */
const OTHER_SYSTEMS: [name: string, mark: RegExp][] = [
  ['Cisco NX-OS', /^(!Command: show running-config|!RANCID-CONTENT-TYPE: cisco-nx|version \S+ Bios:|vdc \S+ id \d)/m],
  ['Cisco NX-OS', /^(feature (ospf|bgp|lacp|interface-vlan)|boot nxos \S+| +ip router ospf \S+ area \S+)\r?$/m],
  ['Cisco IOS XR', /^(!! ?IOS XR Configuration|!RANCID-CONTENT-TYPE: (cisco-xr|ios-xr)|RP\/\d+\/\w+\/CPU\d:)/m],
  ['Cisco IOS XR', /^( ipv4 address \d|interface (MgmtEth\d|Bundle-Ether\d))/m],
  ['Cisco ASA', /^(ASA Version \d| nameif \S)/m],
  ['Arista EOS', /^(! ?device: .{0,200}EOS-|! ?boot system \S{0,200}\.swi|!RANCID-CONTENT-TYPE: arista)/m],
  ['Arista EOS', /^(transceiver qsfp default-mode|service routing protocols model|management api http-commands)/m],
  ['FRR', /^(frr (version|defaults) |(no )?service integrated-vtysh-config)/m],
  ['Huawei VRP', /^(!Software Version V\d| ?sysname \S+\r?$)/m],
  ['Nokia SR OS', /^# TiMOS-/m],
  ['MikroTik RouterOS', /^(# .{0,40} by RouterOS \d|\/routing ospf )/m],
  ['VyOS', /^(set interfaces ethernet eth\d| +ethernet eth\d+ \{|(\/\/|\/\*) .{0,40}(vyos|vyatta)-config-version)/m],
  // IOS writes a dotted mask.
  ['NX-OS, EOS or FRR', /^ +ip address \d+\.\d+\.\d+\.\d+\/\d/m],
];
const IOS_HEADER = /^(Current configuration : \d+ bytes|version 1[1-9]\.\d+)\r?$/m;
const BANNER = /^banner \w+ (\^C|[^\s\w])[\s\S]{0,4000}?\1/gm;
const SSH_ERROR = /^(ssh: |connection (refused|closed|timed out))/i;
const FIRST_LINES = 100;

const BACK_UP_AGAIN = 'Back the router up again, with an account that may read its whole config.';

function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** Reads a config of whichever platform it is. Throws an InputError that never quotes the text. */
export function parseConfig(file: string, text: string): SavedConfig {
  const refuse = (code: string, message: string, offset: number, hint: string) =>
    new InputError(error(code, message, { position: { file, line: lineAt(text, offset) }, hint }));

  if (!text.trim()) throw refuse('empty-config', 'This backup is empty.', 0, BACK_UP_AGAIN);
  // A banner may hold any line, so a mark counts only outside one, and if IOS has not named itself before it.
  const iosHeader = text.search(IOS_HEADER);
  const head = (iosHeader === -1 ? text : text.slice(0, iosHeader)).replace(BANNER, (all) => all.replace(/./g, ' '));
  for (const [system, mark] of OTHER_SYSTEMS) {
    const offset = head.search(mark);
    if (offset === -1) continue;
    const hint = 'mtrgen plans Junos, Cisco IOS and BIRD 2 routers.';
    throw refuse('unsupported-platform', `This config is from ${system}, which is not supported.`, offset, hint);
  }

  const platform = PLATFORMS.find((candidate) => candidate.recognises(text));
  if (platform) return platform.parse(file, text);

  const complaint = text.split('\n', FIRST_LINES).find((line) => isCliError(line) || SSH_ERROR.test(line));
  if (complaint) {
    throw refuse(
      'cli-error',
      'This backup holds a CLI error instead of a config.',
      text.indexOf(complaint),
      BACK_UP_AGAIN,
    );
  }
  const hint = 'Save the output of "show running-config" (IOS) or "show configuration" (Junos) as plain text.';
  throw refuse('not-a-config', 'This file is not a Junos, IOS or BIRD config.', text.search(/\S/), hint);
}
