import { afterEach, expect, test, vi } from 'vitest';
import { checkRequirements } from '../../src/lab/programs.ts';

const installed = vi.hoisted(() => new Set());
vi.mock('node:fs', () => ({ existsSync: (path) => installed.has(path.split('/').at(-1)) }));
afterEach(() => vi.unstubAllGlobals());

test.each([
  ['darwin', 0, [], 'The lab needs Linux, for its network namespaces.', 'Run it in a Linux virtual machine.'],
  ['linux', 1000, ['bird', 'birdc', 'nft'], 'The lab needs root.', 'It creates network namespaces: run it with sudo.'],
  ['linux', 0, ['nft'], 'The lab needs bird and birdc.', 'On Debian or Ubuntu: apt-get install bird2'],
])('says what is missing on %s as user %i', (platform, user, programs, message, hint) => {
  installed.clear();
  for (const program of ['ip', 'tc', 'python3', ...programs]) installed.add(program);
  vi.stubGlobal('process', { ...process, platform, geteuid: () => user });
  expect(checkRequirements).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ message, hint })] }),
  );
});
