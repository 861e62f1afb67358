import { platformOf } from '../../../src/platforms/registry.ts';
import { onMessage, routerState, serve } from './ssh.js';

const INVALID = "% Invalid input detected at '^' marker.";
const NO_TIMER = '%No Rollback Confirmed Change pending';
const OVERWRITE = `Warning: Attempting to overwrite an NVRAM configuration previously written
by a different version of the system image.
Overwrite the previous NVRAM configuration?[confirm]`;

const hasArchive = ({ text }) => /^archive\n path /m.test(text);

function show(router, line) {
  const routes = /^show ip route (?:topology (\S+) )?ospf$/.exec(line);
  if (routes) {
    const entries = router.routes(routes[1] ?? null).map((address) => `O     ${address}/32 [110/11] via 10.0.0.1`);
    return entries.join('\n');
  }
  if (line === 'show running-config') return `Building configuration...\n\n${router.text}`;
  if (line === 'show startup-config') return `Using ${router.saved.length} out of 262136 bytes\n!\n${router.saved}`;
  if (line === 'show archive config rollback timer')
    return router.revertTo === null ? NO_TIMER : 'Timer type: absolute timer\nTimer value: 10 min\nUser: ops';
  if (router.outputs[line]) return router.outputs[line]();
  if (line === 'show version') return 'Cisco IOS Software, Version 15.2(4)S7';
  if (line === 'show privilege') return 'Current privilege level is 15';
  return line === '' || line.startsWith('terminal ') ? '' : INVALID;
}

/** Each line takes effect at once, as on a router. */
function configure(router, session, line) {
  const ios = platformOf('ios');
  router.pushes.at(-1).push(line);
  const fault = router.fault(line);
  if (fault) return { refuse: '% This is not supported on this hardware', ignore: '' }[fault] ?? fault;
  const { text } = ios.apply(session.start, [...session.accepted, line, ''].join('\n'));
  if (text === router.text && /^no (class-map|policy-map|service-policy|topology)/.test(line))
    return '% Not configured';
  session.accepted.push(line);
  router.text = text;
  return router.notice(line) ?? '';
}

/** One login. `questions` are those that a save has still to ask. */
class Terminal {
  session = null;
  questions = [];

  constructor(router) {
    this.router = router;
  }

  get prompt() {
    return this.questions[0] ?? `router${this.session ? '(config)' : ''}#`;
  }

  run(line) {
    const { router } = this;
    if (this.questions.length > 0) return this.questions.shift() && this.save();
    if (line === 'end') this.session = null;
    else if (this.session) return line === '' ? '' : configure(router, this.session, line);
    else if (line.startsWith('configure ')) return this.control(line);
    else if (line !== 'copy running-config startup-config') return show(router, line);
    else {
      if (!/^file prompt quiet$/m.test(router.text)) this.questions.push('Destination filename [startup-config]? ');
      if (router.upgraded) this.questions.push(OVERWRITE);
      return this.save();
    }
    return '';
  }

  save() {
    const { router } = this;
    if (this.questions.length > 0) return '';
    if (router.nvramBusy) return 'startup-config file open failed (Device or resource busy)';
    Object.assign(router, { saved: router.text, upgraded: false });
    return 'Building configuration...\n[OK]';
  }

  control(line) {
    const { router } = this;
    if (line !== 'configure terminal') router.timers.push(line);
    if (line.startsWith('configure terminal revert timer ')) {
      if (!hasArchive(router)) return '%Turn config archive on before using Rollback Confirmed Change';
      if (router.revertTo !== null) return '%Rollback Confirmed Change is already activated on a config';
      router.revertTo = router.text;
    } else if (line !== 'configure terminal') {
      if (router.revertTo === null) return NO_TIMER;
      if (line === 'configure confirm') router.revertTo = null;
      return '';
    }
    this.session = { start: platformOf('ios').parse(router.name, router.text), accepted: [] };
    router.pushes.push([]);
    return 'Enter configuration commands, one per line.  End with CNTL/Z.';
  }
}

/**
 * Enough of the IOS command line for the cisco.ios modules. `saved` is its startup config, and `timers` holds the
 * commands that concern the revert timer. A test may set `banner`, `upgraded` and `nvramBusy`; have `fault` give the
 * text of a refusal; and set `notice` to a function of a line that gives a message which is none.
 */
export function iosStandIn(name, text, ssh) {
  const router = Object.assign(routerState(name, text), { saved: text, timers: [], banner: '', notice: () => {} });
  const onSession = (channel) => {
    channel.on('pty', (accept) => accept?.());
    channel.on('shell', (accept) => {
      const stream = accept();
      const terminal = new Terminal(router);
      const write = (text) => stream.write(text.replaceAll('\n', '\r\n'));
      onMessage(stream, '\r', (line) => {
        const output = terminal.run(line);
        write(`${line}\n${output && `${output}\n`}${terminal.prompt}`);
      });
      write(`${router.banner}\n${terminal.prompt}`);
    });
  };
  return serve(router, onSession, ssh);
}
