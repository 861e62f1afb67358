import { platformOf } from '../../../src/platforms/registry.ts';
import { onMessage, routerState, serve } from './ssh.js';

const INVALID = "% Invalid input detected at '^' marker.";

function show(router, line) {
  const routes = /^show ip route (?:topology (\S+) )?ospf$/.exec(line);
  if (routes) {
    const entries = router.routes(routes[1] ?? null).map((address) => `O     ${address}/32 [110/11] via 10.0.0.1`);
    return entries.join('\n');
  }
  if (line === 'show running-config') return `Building configuration...\n\n${router.text}`;
  if (line === 'show version') return 'Cisco IOS Software, Version 15.2(4)S7';
  if (line === 'show privilege') return 'Current privilege level is 15';
  return line === '' || line.startsWith('terminal ') ? '' : INVALID;
}

/** Each line takes effect at once, as on a router. */
function configure(router, session, line) {
  const ios = platformOf('ios');
  router.pushes.at(-1).push(line);
  const fault = router.fault(line);
  if (fault) return fault === 'refuse' ? '% This is not supported on this hardware' : '';
  const { text } = ios.apply(session.start, [...session.accepted, line, ''].join('\n'));
  if (text === router.text && /^no (class-map|policy-map|service-policy|topology)/.test(line))
    return '% Not configured';
  session.accepted.push(line);
  router.text = text;
  return '';
}

/** Enough of the IOS command line for the cisco.ios modules. `saved` is its startup config. */
export function iosStandIn(name, text) {
  const router = { ...routerState(name, text), saved: text };
  return serve(router, (channel) => {
    channel.on('pty', (accept) => accept?.());
    channel.on('shell', (accept) => {
      const stream = accept();
      let session = null;
      let saving = false;
      const run = (line) => {
        if (saving) {
          [router.saved, saving] = [router.text, false];
          return '[OK]';
        }
        if (line === 'end') session = null;
        else if (line === 'copy running-config startup-config') saving = true;
        else if (session) return line === '' ? '' : configure(router, session, line);
        else if (line !== 'configure terminal') return show(router, line);
        else {
          session = { start: platformOf('ios').parse(name, router.text), accepted: [] };
          router.pushes.push([]);
        }
        return '';
      };
      const prompt = () => (saving ? 'Destination filename [startup-config]? ' : `router${session ? '(config)' : ''}#`);
      onMessage(stream, '\r', (line) => {
        const output = run(line);
        stream.write(`${line}\n${output && `${output}\n`}${prompt()}`.replaceAll('\n', '\r\n'));
      });
      stream.write(`\r\n${prompt()}`);
    });
  });
}
