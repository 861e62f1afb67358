import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import ssh2 from 'ssh2';

export const LOGIN = { user: 'ops', password: 'stand-in-password' };

const hostKey = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'sec1', format: 'pem' });

/**
 * What a stand-in router has and what happened to it. `pushes` holds the lines of each config session or load. A test
 * may set `fault` to a function of a line, which gives 'refuse' or 'ignore'; and `routes` to one of a topology's name,
 * null for the default, which gives the addresses in its table. `revertTo` is what an unconfirmed change would go back
 * to, and `expire()` lets its time run out. `outputs` may hold, for any other show command, a function that gives its text.
 */
export function routerState(name, text) {
  const router = { name, text, pushes: [], logins: 0, down: false, fault: () => undefined, routes: () => [] };
  const expire = () => Object.assign(router, { text: router.revertTo ?? router.text, revertTo: null });
  return Object.assign(router, { revertTo: null, expire, outputs: {} });
}

/** Serves SSH on a free loopback port until `router.close()`. `settings` are those of ssh2's server. */
export async function serve(router, onSession, settings = {}) {
  const clients = new Set();
  const server = new ssh2.Server({ hostKeys: [hostKey], ...settings }, (client) => {
    clients.add(client);
    client.on('close', () => clients.delete(client));
    // Ansible drops its connections without a goodbye.
    client.on('error', () => {});
    client.on('authentication', (attempt) => {
      const known = attempt.username === LOGIN.user && attempt.password === LOGIN.password;
      if (!known || router.down) return attempt.reject(['password']);
      router.logins++;
      attempt.accept();
    });
    client.on('session', (accept) => onSession(accept()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  router.port = server.address().port;
  router.close = () => {
    for (const client of clients) client.end();
    server.close();
  };
  return router;
}

/** Calls back with each piece of the stream that ends in the separator. */
export function onMessage(stream, separator, handle) {
  let pending = '';
  stream.setEncoding('utf8').on('data', (data) => {
    const pieces = (pending + data).split(separator);
    pending = pieces.pop();
    for (const piece of pieces) handle(piece);
  });
}
