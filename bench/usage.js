// Preloaded into a measured command. Writes what the process used, workers included, to descriptor 3 as it exits.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

/** On Linux `maxRSS` starts from the size of the parent process, which would be counted against the command. */
function peakKiB() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS;
  const found = /^VmHWM:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'));
  return found ? Number(found[1]) : process.resourceUsage().maxRSS;
}

if (isMainThread) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    writeSync(3, JSON.stringify({ cpuSeconds: (user + system) / 1e6, peakMiB: peakKiB() / 1024 }));
  });
}
