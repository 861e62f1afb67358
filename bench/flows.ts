// Ten times the flows should take ten times as long, and no more memory. Usage: npm run bench:flows [-- ROWS]
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/network/package.ts';
import { Random } from '../src/network/random.ts';
import { fixed, table } from './markdown.ts';

const ROUTERS = 50;
const HOUR = 3600;
const START = Date.UTC(2025, 2, 1) / 1000;
const BATCH = 10_000;

interface Flow {
  from: string;
  to: string;
  tos: number;
  bytes: number;
  seconds: number;
}

const clock = (seconds: number) => new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');

const FORMATS: Record<string, { header: string; row(flow: Flow): string }> = {
  'pmacct, JSON lines': {
    header: '',
    row: ({ from, to, tos, bytes, seconds }) =>
      JSON.stringify({
        peer_ip_src: from,
        peer_ip_dst: to,
        tos,
        stamp_inserted: clock(seconds - (seconds % 300)),
        bytes,
      }),
  },
  'nfdump, CSV of single flows': {
    header: 'ts,te,ra,nhb,stos,ibyt\n',
    row: ({ from, to, tos, bytes, seconds }) => [clock(seconds), clock(seconds + 1), from, to, tos, bytes].join(),
  },
};

const loopback = (router: number) => `192.0.2.${1 + (router % ROUTERS)}`;

function writeFlows(file: string, format: string, rows: number): void {
  const random = new Random(1);
  writeFileSync(file, FORMATS[format].header);
  for (let start = 0; start < rows; start += BATCH) {
    const lines = Array.from({ length: Math.min(BATCH, rows - start) }, (_, i) => {
      const from = random.below(ROUTERS);
      return FORMATS[format].row({
        from: loopback(from),
        to: loopback(from + 1 + random.below(ROUTERS - 1)),
        tos: random.next() < 0.2 ? 184 : 0,
        bytes: random.below(1e7),
        seconds: START + Math.floor((HOUR * (start + i)) / rows),
      });
    });
    appendFileSync(file, `${lines.join('\n')}\n`);
  }
}

function measure(folder: string, format: string, rows: number) {
  const file = join(folder, 'flows');
  writeFlows(file, format, rows);
  const command = [
    '--import',
    packagePath('bench/usage.js'),
    packagePath('dist/cli/main.js'),
    'validate',
    'inventory.yaml',
  ];
  const { status, output } = spawnSync(process.execPath, command, {
    cwd: folder,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  if (status !== 0) throw new Error(`validate failed: ${output[2]}`);
  const usage: { cpuSeconds: number; peakMiB: number } = JSON.parse(output[3] ?? '');
  return { ...usage, fileMiB: statSync(file).size / 2 ** 20 };
}

const rows = Number(process.argv[2] ?? 1_000_000);
const folder = mkdtempSync(join(tmpdir(), 'mtrgen-flows-'));
try {
  const names = Array.from({ length: ROUTERS }, (_, router) => `r${router}`);
  const inventory = {
    defaults: { capacity: '100G' },
    routers: Object.fromEntries(names.map((name, router) => [name, { loopback: loopback(router) }])),
    links: names.map((name, router) => [name, names[(router + 1) % ROUTERS]]),
    traffic: { flows: 'flows', interval: '300s', sampling: 1 },
  };
  writeFileSync(join(folder, 'inventory.yaml'), JSON.stringify(inventory));
  const results = Object.keys(FORMATS).map((format) => {
    const [small, large] = [rows / 10, rows].map((count) => measure(folder, format, count));
    const ratios = [large.peakMiB / small.peakMiB, large.cpuSeconds / small.cpuSeconds].map((ratio) => fixed(ratio));
    return [
      format,
      fixed(rows, 0),
      fixed(large.fileMiB, 0),
      fixed(large.peakMiB, 0),
      fixed(large.cpuSeconds, 1),
      ...ratios,
    ];
  });
  const header = [
    'Export',
    'Rows',
    'File, MiB',
    'Peak, MiB',
    'CPU, s',
    'Peak ÷ that of a tenth',
    'CPU ÷ that of a tenth',
  ];
  console.log(table(header, results));
} finally {
  rmSync(folder, { recursive: true });
}
