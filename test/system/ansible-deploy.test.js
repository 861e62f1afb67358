import { appendFileSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTree } from '../support/project.js';
import { ansible, startStandIns } from '../support/stand-ins/playbook.js';
import { CONFIGS, configAfter, HOSTILE, LOOPBACKS, SECRET, trianglePlan } from '../support/triangle-plan.js';

async function setUp(steps = () => 0, options = {}) {
  const made = await trianglePlan(options);
  const site = await startStandIns(made.root, made.plan, (router) =>
    configAfter(router, steps(router.name), options.configs),
  );
  const all = [...site.routers.values()];
  for (const router of all) router.routes = () => LOOPBACKS;
  const run = async (playbook, args = [], folder = made.folder) => {
    const options = ['-i', 'inventory.yml', '-i', site.logins, '-e', 'mtrgen_wait_seconds=0'];
    const result = await ansible('ansible-playbook', [...options, playbook, ...args], join(folder, 'ansible'));
    expect(result.output).not.toContain(SECRET);
    return result;
  };
  return { ...made, ...site, all, run };
}

/** The commands in one of the plan's files: a router is sent no indentation, comment or blank line. */
function linesOf(folder, file) {
  const lines = readFileSync(join(folder, file), 'utf8').split('\n');
  return lines.map((line) => line.trim()).filter((line) => !/^([!#]|end$|$)/.test(line));
}

test('deploy sends exactly the change files, and a second run changes nothing', async () => {
  const { folder, plan, predicted, routers, all, run } = await setUp();
  // Text that looks like Jinja, shell or XML must arrive as text. The routers have these descriptions already.
  appendFileSync(join(folder, 'changes/3-metrics/no.cfg'), `interface GigabitEthernet0/1\n description ${HOSTILE}\n`);
  appendFileSync(join(folder, 'changes/3-metrics/True.set'), `set interfaces ge-0/0/0 description "${HOSTILE}"\n`);
  const first = await run('deploy.yml', ['-vvv', '--diff']);
  expect(first.status, first.output).toBe(0);
  expect(first.output).toContain('The plan is in place on every router.');
  expect(first.output).not.toContain('not checked');
  expect(first.output.match(/TASK \[Read the OSPF database/g)).toHaveLength(2);
  for (const { name, steps } of plan.routers) {
    expect(routers.get(name).pushes).toEqual(steps.map(({ changeFile }) => linesOf(folder, changeFile)));
    expect(routers.get(name).text).toBe(predicted.get(name));
  }
  const metrics = routers.get('no').pushes.at(-1);
  expect(metrics.filter((line) => line === 'ip ospf cost 7')).toHaveLength(4);
  expect(routers.get('no').saved).toBe(predicted.get('no'));
  expect(routers.get('True').commits).toEqual(Array(3).fill(['confirmed 10', 'final']).flat());
  expect(existsSync(join(folder, 'push-started'))).toBe(true);
  expect(JSON.stringify(readTree(folder))).not.toContain(SECRET);

  const before = JSON.stringify(all.map(({ pushes, commits }) => [pushes, commits]));
  const second = await run('deploy.yml');
  expect(second.status, second.output).toBe(0);
  expect(second.output).not.toMatch(/changed=[1-9]/);
  expect(JSON.stringify(all.map(({ pushes, commits }) => [pushes, commits]))).toBe(before);
});

test('one topology takes the deployed one out, and ends with plain OSPF costs', async () => {
  const low = Int32Array.of(7, 21, 7, 30, 10, 10);
  const options = { configs: (await trianglePlan()).predicted, extra: 'topologies: 1', metrics: { high: low, low } };
  const { predicted, routers, run } = await setUp(() => 0, options);
  const { status, output } = await run('deploy.yml');
  expect(status, output).toBe(0);
  expect(output.match(/(?<=Pushing ")\w+/g)).toEqual(['align', 'unclassify', 'topology', 'metrics']);
  expect(output).not.toMatch(/Warning|OSPF routes/);
  for (const [name, { text, saved = text, revertTo }] of routers) {
    expect([text, saved, revertTo]).toEqual([predicted.get(name), predicted.get(name), null]);
    expect(text).not.toMatch(/voice|MTRGEN-(?!ECMP)/);
  }
  expect(routers.get('1.10').text).toContain('interface ge-0/0/0.0 metric 21');
});

test('a refused line stops everything, and rollback from a moved folder restores every router', async () => {
  const { folder, plan, routers, all, run } = await setUp(() => 1);
  const ios = routers.get('no');
  const lines = linesOf(folder, plan.routers[0].steps[1].changeFile);
  const refused = lines.findIndex((line) => line.startsWith('policy-map type class-routing'));
  ios.fault = (line) => (line === lines[refused] ? 'refuse' : undefined);
  const saved = ios.saved;

  const push = await run('deploy.yml');
  expect(push.status, push.output).toBe(2);
  expect(push.output).toContain('not supported on this hardware');
  expect(ios.pushes).toEqual([lines.slice(0, refused + 1)]);
  expect(ios.text).not.toBe(saved);
  expect(ios.saved).toBe(saved);
  expect(all.flatMap(({ commits = [] }) => commits)).not.toContain('final');

  ios.fault = () => undefined;
  renameSync(folder, `${folder}.pushed-1`);
  const back = await run('rollback.yml', [], `${folder}.pushed-1`);
  expect(back.status, back.output).toBe(0);
  for (const router of all) expect(router.text).toBe(CONFIGS.get(router.name));
  expect(ios.saved).toBe(CONFIGS.get('no'));
  for (const { name, steps } of plan.routers) {
    expect(routers.get(name).pushes.at(-1)).toEqual(linesOf(`${folder}.pushed-1`, steps[0].rollbackFile));
  }
  expect(routers.get('True').pushes.at(-1).join('\n')).toMatch(/^delete /m);
  expect(routers.get('True').revertTo).toBeNull();
});

test('a Junos commit that fails verification is left unconfirmed, and no later wave starts', async () => {
  const { plan, routers, run } = await setUp(() => 2);
  const junos = routers.get('1.10');
  junos.fault = (line) => (line.endsWith('metric 20') ? 'ignore' : undefined);
  const { status, output } = await run('deploy.yml', ['-e', 'mtrgen_confirm_minutes=3', '-e', 'mtrgen_wait_seconds=1']);
  expect(status, output).toBe(2);
  expect(output).toContain('Pausing for 1 seconds');
  expect(output).toMatch(/1\.10 is not as it should be.*metric 20/s);
  expect(junos.commits).toEqual(['confirmed 3']);
  expect([routers.get('no').pushes, routers.get('True').pushes]).toEqual([[], []]);
  expect(junos.expire().text).toBe(configAfter(plan.routers[1], 2));
});

test('a wave whose metrics a router outside --limit does not see is left unconfirmed', async () => {
  const { routers, run } = await setUp(() => 2);
  const junos = routers.get('1.10');
  junos.flooded = junos.text;
  const { status, output } = await run('deploy.yml', ['--limit', '1.10', '-e', 'mtrgen_announce_seconds=1']);
  expect(status, output).toBe(2);
  expect(output).toMatch(
    /not announced, as no sees it:\s+1\.10:ge-0\/0\/0\.0 \(to no\) announces cost 10, but its config has 20/,
  );
  expect(junos.commits).toEqual(['confirmed 10']);
});

test('the routes stage confirms a Junos router only once its BGP sessions are back', async () => {
  const { folder, plan, routers, run } = await setUp(() => 2);
  plan.rollout.stages.at(-1).name = 'routes';
  for (const { steps } of plan.routers) Object.assign(steps.at(-1), { stage: 'routes', resetsSessions: true });
  writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));
  const junos = routers.get('1.10');
  const looks = [];
  junos.outputs['show bgp summary'] = () => {
    looks.push(junos.commits.length);
    return `Groups: 1 Peers: 1 Down peers: 0\n192.0.2.1  64500  12  13  0  1  4:05 ${looks.length === 2 ? 'Active' : 'Establ'}\n`;
  };
  const { status, output } = await run('deploy.yml', ['--limit', '1.10', '--tags', 'routes']);
  expect(status, output).toBe(0);
  expect([looks, junos.commits]).toEqual([
    [0, 1, 1],
    ['confirmed 10', 'final'],
  ]);
});

test('a rollback can leave out a router that is down, and stops at a failed confirmation', async () => {
  const { plan, routers, run } = await setUp(() => 3);
  routers.get('no').down = true;
  routers.get('True').refusesConfirmation = true;
  const { status, output } = await run('rollback.yml', ['-e', 'mtrgen_leave_out=no']);
  expect(status, output).toBe(2);
  expect(output).toContain('commit failed');
  expect(routers.get('True').text).toBe(configAfter(plan.routers[2], 2));
  expect(routers.get('1.10').pushes).toEqual([]);
});

test('--limit changes only its routers, and reads the others before it starts a stage', async () => {
  const { plan, routers, run } = await setUp((name) => (name === '1.10' ? 1 : 0));
  const { status, output } = await run('deploy.yml', ['--limit', 'True']);
  expect(status, output).toBe(2);
  expect(output).toMatch(/To do: "topology" on no and True\./);
  expect(output).toMatch(/Stopped before .*classify.*topology.* must first be in place on no\./);
  expect(routers.get('True').text).toBe(configAfter(plan.routers[2], 1));
  expect([routers.get('no').pushes, routers.get('1.10').pushes]).toEqual([[], []]);
});

test('tags cannot start a stage early, and an uncommitted edit does not count as done', async () => {
  const { plan, routers, all, run } = await setUp((name) => (name === 'True' ? 1 : 2));
  routers.get('True').candidate = configAfter(plan.routers[2], 2);
  const { status, output } = await run('deploy.yml', ['--tags', 'metrics']);
  expect(status, output).toBe(2);
  expect(output).toMatch(/classify.* must first be in place on True\./);
  expect(all.flatMap(({ pushes }) => pushes)).toEqual([]);
});

test('a stale plan and an unreadable router are refused before anything is sent', async () => {
  const { folder, routers, all, run } = await setUp();
  routers.get('True').text = CONFIGS.get('True').replace('metric 10', 'metric 500');
  routers.get('no').down = true;
  const { status, output } = await run('deploy.yml');
  expect(status, output).toBe(2);
  expect(output).toMatch(/True is in no state that this plan knows.*metric 500.*The plan is stale/s);
  expect(output).toMatch(/no could not be read \(.*authenticat/);
  expect(all.flatMap(({ pushes }) => pushes)).toEqual([]);
  expect(existsSync(join(folder, 'push-started'))).toBe(false);
});

test('--check lists every wave and touches nothing', async () => {
  const { folder, all, run } = await setUp();
  const files = readTree(folder);
  const { status, output } = await run('deploy.yml', ['--check']);
  expect(status, output).toBe(0);
  expect(output.match(/Would push/g)).toHaveLength(4);
  expect(all.flatMap(({ pushes, commits = [] }) => [...pushes, ...commits])).toEqual([]);
  for (const kind of ['action', 'filter'])
    rmSync(join(folder, `ansible/${kind}_plugins/__pycache__`), { recursive: true, force: true });
  expect(readTree(folder)).toEqual(files);
});
