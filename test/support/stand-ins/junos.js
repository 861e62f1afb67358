import { setTimeout as sleep } from 'node:timers/promises';
import { XMLParser } from 'fast-xml-parser';
import { platformOf } from '../../../src/platforms/registry.ts';
import { onMessage, routerState, serve } from './ssh.js';

const END = ']]>]]>';
const BASE = 'urn:ietf:params:xml:ns:netconf:base:1.0';
const CAPABILITIES = ['base:1.0', 'capability:candidate:1.0', 'capability:validate:1.0']
  .map((name) => `<capability>urn:ietf:params:netconf:${name}</capability>`)
  .join('');
const OK = '<ok/>';

const parser = new XMLParser({
  ignoreAttributes: false,
  removeNSPrefix: true,
  trimValues: false,
  parseTagValue: false,
});
const element = (name, text) =>
  `<${name}>\n${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')}</${name}>`;
const failure = (message) =>
  `<rpc-error><error-severity>error</error-severity><error-message>${message}</error-message></rpc-error>`;

function load(router, commands) {
  const junos = platformOf('junos');
  const lines = commands.split('\n');
  router.pushes.push(lines);
  const faults = lines.map(router.fault);
  const accepted = lines.filter((_, index) => !faults[index]);
  router.candidate = junos.apply(junos.parse(router.name, router.text), `${accepted.join('\n')}\n`).text;
  return faults.includes('refuse') ? failure('syntax error') : OK;
}

function commit(router, request) {
  if (request.confirmed === undefined && router.refusesConfirmation) return failure('commit failed');
  router.commits.push(request.confirmed === undefined ? 'final' : `confirmed ${request['confirm-timeout']}`);
  router.comment = request.log ?? '';
  router.revertTo = request.confirmed === undefined ? null : router.text;
  router.text = router.candidate ?? router.text;
  return OK;
}

function getConfiguration(router, request) {
  const candidate = router.candidate ?? router.text;
  if (request['@_compare']) {
    return `<configuration-information>${element('configuration-output', candidate === router.text ? '' : '[edit]')}</configuration-information>`;
  }
  return element('configuration-set', request['@_database'] === 'committed' ? router.text : candidate);
}

function history({ revertTo, comment }) {
  const confirmed = 'by ops via netconf commit confirmed, rollback in 10mins';
  const newest = revertTo === null ? 'by ops via netconf' : `${confirmed}\n    ${comment}\n    rollback pending`;
  return `0   2024-05-06 06:38:48 UTC ${newest}\n1   2024-05-06 06:30:00 UTC ${confirmed}\n    mtrgen deploy topology\n`;
}

function show(router, command) {
  if (router.outputs[command]) return element('output', router.outputs[command]());
  if (command === 'show system commit') return element('output', history(router));
  if (command === 'show chassis routing-engine') {
    const slots = router.engines.map((state, slot) => `  Slot ${slot}:\n    Current state                  ${state}\n`);
    return element('output', `Routing Engine status:\n${slots.join('')}`);
  }
  const table = /^show route table (?::(\S+)\.)?inet\.0 protocol ospf terse$/.exec(command);
  if (!table) return failure('syntax error');
  const entries = router.routes(table[1] ?? null).map((address) => `* ? ${address}/32  O  10  1  >10.0.0.1\n`);
  return element('output', entries.join(''));
}

function respond(router, rpc) {
  if ('get-configuration' in rpc) return getConfiguration(router, rpc['get-configuration']);
  if ('load-configuration' in rpc) return load(router, rpc['load-configuration']['configuration-set']);
  if ('commit-configuration' in rpc) return commit(router, rpc['commit-configuration']);
  if ('command' in rpc) return show(router, rpc.command['#text']);
  if ('get-software-information' in rpc) {
    return '<software-information><host-name>router</host-name><junos-version>21.4R3</junos-version></software-information>';
  }
  if ('lock' in rpc) return router.candidate === null ? OK : failure('configuration database modified');
  if ('unlock' in rpc || 'discard-changes' in rpc) router.candidate = null;
  else if (!('validate' in rpc || 'close-session' in rpc)) return failure('syntax error');
  return OK;
}

/** Enough of NETCONF for the Junos modules, over a config in set form. A test may set `engines` and `commitSeconds`. */
export function junosStandIn(name, text, ssh) {
  const state = { candidate: null, commits: [], comment: '', engines: ['Master'], commitSeconds: 0 };
  const router = Object.assign(routerState(name, text), state);
  const onSession = (channel) => {
    channel.on('subsystem', (accept) => {
      const stream = accept();
      onMessage(stream, END, async (message) => {
        const { rpc } = parser.parse(message);
        if (!rpc) return;
        if ('commit-configuration' in rpc) await sleep(1000 * router.commitSeconds);
        stream.write(
          `<rpc-reply xmlns="${BASE}" message-id="${rpc['@_message-id']}">${respond(router, rpc)}</rpc-reply>${END}`,
        );
      });
      stream.write(
        `<hello xmlns="${BASE}"><capabilities>${CAPABILITIES}</capabilities><session-id>1</session-id></hello>${END}`,
      );
    });
  };
  return serve(router, onSession, ssh);
}
