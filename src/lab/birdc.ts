import { connect } from 'node:net';
import { labFault } from './programs.ts';

const PATIENCE_MS = 120_000;

/** BIRD's reply to one command, without the codes that start its lines. */
export function ask(socket: string, command: string): Promise<string> {
  return new Promise((resolve, reject) => {
    let reply = '';
    const connection = connect(socket).setEncoding('latin1').setTimeout(PATIENCE_MS);
    const lost = () => reject(labFault(`The BIRD at ${socket} has stopped answering.`));
    connection
      .on('error', lost)
      .on('close', lost)
      .on('timeout', () => connection.destroy());
    connection.on('data', (chunk) => {
      if (reply === '') connection.write(`${command}\n`);
      reply += chunk;
      // After the greeting, 0001, a code and a space mark the last line.
      if (!/\n(0000|[89]\d{3}) .*\n$/.test(reply.slice(-300))) return;
      resolve(reply.replace(/^(\d{4}[- ]| )/gm, ''));
      connection.destroy();
    });
  });
}
