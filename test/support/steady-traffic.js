import { onTestFinished } from 'vitest';
import { edgeAddresses } from '../../src/lab/addresses.ts';
import { pathOf } from '../../src/lab/programs.ts';
import { FRAME, launch, send } from './lab.js';

// Each flow keeps to the clock, so a busy machine delays packets but does not change the rates.
const SENDER = `
import json, socket, sys, time
streams = []
for device, source, destination, dscp, count, per_second in json.loads(sys.argv[1]):
    senders = [socket.socket(socket.AF_INET, socket.SOCK_DGRAM) for _ in range(count)]
    for sender in senders:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, device.encode())
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, dscp << 2)
        sender.bind((source, 0))
    streams.append([senders, destination, per_second, 0])
start = time.monotonic()
while True:
    for stream in streams:
        senders, destination, per_second, sent = stream
        stream[3] = int((time.monotonic() - start) * per_second)
        for packet in range(sent, stream[3]):
            senders[packet % len(senders)].sendto(bytes(${FRAME} - 42), (destination, 9))
    time.sleep(0.005)
`;

/** Sends each { from, to, dscp, mbps } from the lab's test hosts, as that many `flows`, until the test ends. */
export function sendSteadily(lab, streams) {
  // With no packets, it only sets up the receivers.
  send(lab, streams, 0);
  const rows = streams.map(({ from, to, dscp, flows, mbps }) => [
    `host${from}`,
    edgeAddresses(from).host,
    lab.network.routers[to].loopback,
    dscp,
    flows,
    (mbps * 1e6) / 8 / FRAME,
  ]);
  const { child } = launch(pathOf('ip'), [
    'netns',
    'exec',
    lab.hosts,
    pathOf('python3'),
    '-c',
    SENDER,
    JSON.stringify(rows),
  ]);
  onTestFinished(() => child.kill());
}
