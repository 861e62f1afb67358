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

function showRoutes(router, command) {
  const table = /^show route table (?::(\S+)\.)?inet\.0 protocol ospf terse$/.exec(command);
  if (!table) return failure('syntax error');
  const entries = router.routes(table[1] ?? null).map((address) => `* ? ${address}/32  O  10  1  >10.0.0.1\n`);
  return element('output', entries.join(''));
}

function respond(router, rpc) {
  if ('get-configuration' in rpc) return getConfiguration(router, rpc['get-configuration']);
  if ('load-configuration' in rpc) return load(router, rpc['load-configuration']['configuration-set']);
  if ('commit-configuration' in rpc) return commit(router, rpc['commit-configuration']);
  if ('command' in rpc) return showRoutes(router, rpc.command['#text']);
  if ('get-software-information' in rpc) {
    return '<software-information><host-name>router</host-name><junos-version>21.4R3</junos-version></software-information>';
  }
  if ('lock' in rpc) return router.candidate === null ? OK : failure('configuration database modified');
  if ('unlock' in rpc || 'discard-changes' in rpc) router.candidate = null;
  else if (!('validate' in rpc || 'close-session' in rpc)) return failure('syntax error');
  return OK;
}

/**
 * Enough of NETCONF for the Junos modules, over a config in set form. `revertTo` is what an unconfirmed commit would go
 * back to, and `expire()` lets its time run out.
 */
export function junosStandIn(name, text) {
  const router = { ...routerState(name, text), candidate: null, revertTo: null, commits: [] };
  router.expire = () => Object.assign(router, { text: router.revertTo ?? router.text, revertTo: null });
  return serve(router, (channel) => {
    channel.on('subsystem', (accept) => {
      const stream = accept();
      onMessage(stream, END, (message) => {
        const { rpc } = parser.parse(message);
        if (!rpc) return;
        stream.write(
          `<rpc-reply xmlns="${BASE}" message-id="${rpc['@_message-id']}">${respond(router, rpc)}</rpc-reply>${END}`,
        );
      });
      stream.write(
        `<hello xmlns="${BASE}"><capabilities>${CAPABILITIES}</capabilities><session-id>1</session-id></hello>${END}`,
      );
    });
  });
}
