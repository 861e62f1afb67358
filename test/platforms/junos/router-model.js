// What a router does with a config in set form, as Juniper describes it. Written without the code under test.
import { parseDscp } from '../../../src/network/dscp.ts';
import { FILTER, lines } from './support.js';

/** The commands that a hint quotes. */
export function commandsIn(hint = '') {
  const quoted = /"((?:set|delete|insert|activate|unprotect) .*?)"(?=, |[ .,;]|$)/g;
  return [...hint.matchAll(quoted)].map(([, command]) => command);
}

const covers = (line, statement) => `${line} `.startsWith(`set ${statement} `);

function carryOut(config, command) {
  const [verb, ...words] = command.split(' ');
  if (verb === 'set') return config.includes(command) ? config : [...config, command];
  if (verb === 'delete') return config.filter((line) => !covers(line, words.join(' ')));
  if (verb !== 'insert' || words.at(-3) !== 'before') throw new Error(`Not modelled: ${command}`);
  const [term, anchor] = [words.slice(0, -3), [...words.slice(0, -4), words.at(-1)]].map((path) => path.join(' '));
  const rest = config.filter((line) => !covers(line, term));
  const at = rest.findIndex((line) => covers(line, anchor));
  return rest.toSpliced(at, 0, ...config.filter((line) => covers(line, term)));
}

/** Types every command of every hint, in order. */
export function followHints(text, diagnostics) {
  const commands = diagnostics.flatMap(({ hint }) => commandsIn(hint));
  // A term keeps its place however its statements are edited.
  const termOf = (line) => /^set firewall .*? term \S+/.exec(line)?.[0];
  const config = commands.reduce((before, command) => {
    const after = carryOut(before, command);
    const at = before.findLastIndex((line) => termOf(line) && termOf(line) === termOf(command));
    return at < 0 || after === before ? after : before.toSpliced(at + 1, 0, command);
  }, lines(text));
  return `${config.join('\n')}\n`;
}

export const PACKETS = [46, 34, 8, 40].flatMap((dscp) => ['tcp', 'udp'].map((protocol) => ({ dscp, protocol })));

/** Runs a packet through the input filters of ge-0/0/0.0. `actions` are the policers and logs that it meets. */
export function verdictOf(text, packet) {
  const all = lines(text).map((line) => line.split(' '));
  const names = lines(text)
    .filter((line) => line.startsWith(`set ${FILTER} input`))
    .map((line) => line.split(' ').at(-1));
  const fields = { dscp: packet.dscp, precedence: packet.dscp >> 3, protocol: packet.protocol };
  const actions = [];
  for (const name of names) {
    const own = all.filter((words) => words[1] === 'firewall' && words[5] === name).map((words) => words.slice(7));
    for (const term of new Set(own.map(([first]) => first))) {
      const values = (side, key) =>
        own.filter((words) => words[0] === term && words[1] === side && words[2] === key).map((words) => words[3]);
      const holds = (key, field) => values('from', key).some((word) => (parseDscp(word) ?? word) === fields[field]);
      const fits = (field) =>
        (values('from', field).length === 0 || holds(field, field)) && !holds(`${field}-except`, field);
      if (!Object.keys(fields).every(fits)) continue;
      actions.push(...values('then', 'policer'), ...values('then', 'log').map(() => 'log'));
      if (values('then', 'discard').length > 0) return { passed: false, actions };
      if (values('then', 'next').length === 0)
        return { passed: true, actions, topology: values('then', 'topology')[0] };
    }
  }
  return { passed: false, actions };
}

/** The commit rules of Juniper's 24.4 models that bear on what mtrgen writes or advises, one message for each breach. */
export function commitErrors(text) {
  const config = lines(text);
  const has = (shape) => config.some((line) => new RegExp(`^set ${shape}(?: |$)`).test(line));
  const found = (shape) => config.flatMap((line) => new RegExp(`^set ${shape}(?: |$)`).exec(line)?.slice(1, 2) ?? []);
  const errors = [];
  const forbid = (breach, message) => breach && errors.push(message);
  for (const port of new Set(found('class-of-service interfaces ([^ *]+)'))) {
    const cos = `class-of-service interfaces ${port}`;
    const hasMode = has(`(?:interfaces ${port}|groups .*) (?:per-unit|shared|hierarchical)-scheduler`);
    const perUnit = has(`${cos} unit \\S+ (?:(?:input-)?scheduler-map|(?:in|out)put-traffic-control-profile)`);
    const others = has(
      `${cos} (?:forwarding-class-set|(?:in|out)put-traffic-control-profile-remaining|output-traffic-control-profile)`,
    );
    forbid(has(`${cos} scheduler-map`) && (hasMode || perUnit || others), `${port}: port map is excluded`);
    forbid(perUnit && !hasMode, `${port}: units are scheduled without a scheduler mode`);
    forbid(
      has(`${cos} unit \\S+ scheduler-map`) && has(`interfaces ${port} hierarchical-scheduler`),
      `${port}: unit map needs a profile`,
    );
  }
  for (const name of new Set(found('class-of-service schedulers (\\S+)'))) {
    const at = `class-of-service schedulers ${name}`;
    const isCapped = has(`${at} transmit-rate (?:exact|rate-limit)`);
    forbid(
      has(`${at} excess-rate`) && (isCapped || has(`${at} priority strict-high`)),
      `${name}: excess-rate is excluded`,
    );
    forbid(has(`${at} shaping-rate`) && isCapped, `${name}: two limits`);
    forbid(found(`${at} priority (\\S+)`).length > 1, `${name}: two priorities`);
  }
  for (const name of found('class-of-service scheduler-maps \\S+ forwarding-class \\S+ scheduler (\\S+)')) {
    forbid(!has(`class-of-service schedulers ${name}`), `${name} is not defined`);
  }
  for (const term of new Set(found('(firewall .*? term \\S+)'))) {
    forbid(has(`${term} from dscp`) && has(`${term} from dscp-except`), `${term}: dscp and dscp-except`);
    forbid(has(`${term} then accept`) && has(`${term} then topology`), `${term}: two terminating actions`);
  }
  for (const unit of found('(interfaces .* filter) input'))
    forbid(has(`${unit} input-list`), `${unit}: input and input-list`);
  return errors;
}
