import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { PLATFORM_NAMES, type PlatformName } from '../../network/model.ts';
import { packagePath } from '../../network/package.ts';
import type { Plan } from '../../plan/types.ts';
import { birdTool } from './bird-tool.ts';
import type { Settings } from './rollout/protocol.ts';

const COLLECTIONS: Record<PlatformName, string[]> = {
  ios: ['ansible.netcommon', 'cisco.ios'],
  junos: ['ansible.netcommon', 'junipernetworks.junos'],
  bird: [],
};

/** Of each collection, those that the system tests run with ansible-core 2.14. */
const TESTED_VERSIONS: Record<string, string> = {
  'ansible.netcommon': '4.1.0',
  'cisco.ios': '4.6.1',
  'junipernetworks.junos': '4.1.0',
};

const GROUP_VARS: Record<PlatformName, Record<string, string>> = {
  ios: {
    ansible_connection: 'ansible.netcommon.network_cli',
    ansible_network_os: 'cisco.ios.ios',
    ansible_become_method: 'ansible.netcommon.enable',
  },
  junos: { ansible_connection: 'ansible.netcommon.netconf', ansible_network_os: 'junipernetworks.junos.junos' },
  bird: {},
};

/** Ansible reads YAML 1.1, where a bare `no` is false and `1.10` is 1.1. No valid name or host can hold Jinja. */
const quote = (text: string) => JSON.stringify(text);

function inventory(plan: Plan, platforms: PlatformName[]): string {
  const group = (platform: PlatformName) => {
    const vars = Object.entries(GROUP_VARS[platform]).map(([name, value]) => `    ${name}: ${value}`);
    const hosts = plan.routers
      .filter((router) => router.platform === platform)
      .flatMap(({ name, host }) =>
        host === null ? [`    ${quote(name)}: {}`] : [`    ${quote(name)}:`, `      ansible_host: ${quote(host)}`],
      );
    return [`mtrgen_${platform}:`, ...(vars.length > 0 ? ['  vars:', ...vars] : []), '  hosts:', ...hosts];
  };
  return [
    '---',
    '# Holds no credentials: pass -u, -k or --private-key. Any inventory with the same host names will do instead.',
    'mtrgen_routers:',
    '  children:',
    ...platforms.flatMap(group).map((line) => `    ${line}`),
    '',
  ].join('\n');
}

function requirements(platforms: PlatformName[]): string {
  const names = [...new Set(platforms.flatMap((platform) => COLLECTIONS[platform]))];
  const body = dump({ collections: names.map((name) => ({ name, version: `>=${TESTED_VERSIONS[name]}` })) });
  const notes = [
    'ansible-galaxy collection install -r requirements.yml',
    ...(names.length > 0
      ? ['The least versions here are those that the playbooks are tested with, on ansible-core 2.14.']
      : []),
    ...(platforms.includes('junos')
      ? ['junipernetworks.junos is deprecated. From 11.1 on it redirects to its successor, juniper.device.']
      : []),
  ];
  return `---\n${notes.map((note) => `# ${note}\n`).join('')}${body}`;
}

/** The same for every plan, less the tasks of platforms that it does not use. */
function playbooks(platforms: PlatformName[]): [string, string][] {
  const folder = packagePath('templates/ansible');
  const unused = PLATFORM_NAMES.filter((platform) => !platforms.includes(platform));
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /\.(yml|py)$/.test(path) && !path.startsWith('bird_tool/'))
    .filter((path) => !unused.some((platform) => path.includes(`/${platform}-`)))
    .sort()
    .map((path) => [path, readFileSync(join(folder, path), 'utf8')]);
}

/**
 * The hand-off, by path from the plan folder's root. When it runs, it reads plan.json and the change and rollback files.
 * `backupFolder` is the folder of saved configs and `lsdbFile` the dump that backup.yml renews, both relative to ansible/.
 */
export function ansibleFiles(
  plan: Plan,
  { backupFolder, lsdbFile }: { backupFolder?: string; lsdbFile?: string } = {},
): Map<string, string> {
  const platforms = PLATFORM_NAMES.filter((name) => plan.routers.some(({ platform }) => platform === name));
  const settings: Settings = {
    backupFolder: backupFolder?.replaceAll('\\', '/') ?? null,
    lsdbFile: lsdbFile?.replaceAll('\\', '/'),
  };
  const files = [
    ['inventory.yml', inventory(plan, platforms)],
    ['requirements.yml', requirements(platforms)],
    ...playbooks(platforms),
    ...(platforms.includes('bird') ? [['files/bird-tool.py', birdTool()]] : []),
    ['rollout.mjs', readFileSync(packagePath('dist/bundles/rollout.mjs'), 'utf8')],
    ['settings.json', `${JSON.stringify(settings, null, 2)}\n`],
  ];
  return new Map(files.map(([path, text]) => [`ansible/${path}`, text]));
}
