import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Refusal } from '../../src/output/ansible/rollout/protocol.ts';
import { readTree } from '../support/project.js';
import { Rehearsal } from '../support/rollout.js';
import { applyTo, CONFIGS, configAfter, SECRET, trianglePlan } from '../support/triangle-plan.js';

const ORDER = [
  ...['topology no', 'topology 1.10', 'topology True'],
  ...['classify no', 'classify 1.10', 'classify True'],
  ...['metrics 1.10', 'metrics no', 'metrics True'],
];
const NAMES = [...CONFIGS.keys()];

/** `steps` is how far each router has got. */
async function rehearse(steps = [0, 0, 0], options = {}) {
  const { folder, plan, predicted } = await trianglePlan(options);
  const configs = plan.routers.map((router, index) => [router.name, configAfter(router, steps[index])]);
  return Object.assign(new Rehearsal(folder, configs), { predicted });
}

/** Makes the next push to a router stop after this many lines; gives a function that mends it. */
function breakPush(network, name, lines) {
  const { push } = network;
  network.push = (router, commands) => {
    if (router.name !== name) return push(router, commands);
    push(router, commands.split('\n').slice(0, lines).join('\n'));
    throw new Refusal('connection lost');
  };
  return () => Object.assign(network, { push, pushed: [], confirmed: [] });
}

describe('order', () => {
  test('deploy goes stage by stage and wave by wave, and rollback the other way', async () => {
    const network = await rehearse();
    expect(network.run('deploy')).toBeNull();
    expect(network.pushed.splice(0)).toEqual(ORDER);
    expect(network.configs).toEqual(network.predicted);
    expect(network.run('deploy')).toBeNull();
    expect(network.pushed).toEqual([]);

    expect(network.run('rollback')).toBeNull();
    expect(network.pushed).toEqual([...ORDER.slice(7), ORDER[6], ...ORDER.slice(3, 6), ...ORDER.slice(0, 3)]);
    expect(network.configs).toEqual(CONFIGS);
  });

  test('no mix of playbooks, limits and tags takes a step out of order', async () => {
    const { folder, plan } = await trianglePlan();
    const waveOf = (push) => [0, 0, 0, 1, 1, 1, 2, 3, 3][ORDER.indexOf(push)];
    const runs = fc.record({
      job: fc.constantFrom('deploy', 'deploy', 'rollback'),
      limit: fc.subarray(NAMES, { minLength: 1 }),
      tags: fc.option(fc.subarray(['topology', 'classify', 'metrics']), { freq: 2 }),
    });
    const reached = new Set();
    const property = fc.property(fc.array(runs, { minLength: 10, maxLength: 10 }), (sequence) => {
      const network = new Rehearsal(folder, CONFIGS);
      const done = new Set();
      for (const { job, limit, tags } of sequence) {
        network.run(job, { limit, tags });
        for (const push of network.pushed.splice(0)) {
          expect(limit).toContain(push.split(' ')[1]);
          expect(ORDER.filter((other) => waveOf(other) < waveOf(push) && !done.has(other))).toEqual([]);
          expect(ORDER.filter((other) => waveOf(other) > waveOf(push) && done.has(other))).toEqual([]);
          expect(done.has(push)).toBe(job === 'rollback');
          done[job === 'deploy' ? 'add' : 'delete'](push);
          reached.add(push);
        }
      }
      for (const router of plan.routers) {
        const steps = [...done].filter((push) => push.endsWith(` ${router.name}`)).length;
        expect(network.configs.get(router.name)).toBe(configAfter(router, steps));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
    expect(reached.size).toBe(ORDER.length);
  });

  test.each([
    ['deploy', [2, 2, 2], 'no', '"metrics, wave 1 of 2" must first be in place on 1.10.'],
    ['rollback', [3, 3, 3], '1.10', '"metrics, wave 2 of 2" must first be undone on no and True.'],
    ['rollback', [1, 2, 1], 'no', '"classify" must first be undone on 1.10.'],
  ])('%s from %j under --limit %s names the routers that it waits for', async (job, steps, name, message) => {
    const network = await rehearse(steps);
    expect(network.run(job, { limit: [name] })).toContain(message);
    expect(network.pushed).toEqual([]);
  });

  test('no classifier changes while a router that ran ahead has its new metrics; rollback sorts it out', async () => {
    const network = await rehearse([0, 3, 0]);
    expect(network.run('deploy')).toContain('the two topologies differ on 1.10');
    expect(network.pushed).toEqual([]);
    expect(network.run('rollback')).toBeNull();
    expect(network.configs).toEqual(CONFIGS);
  });

  test('a router that looks the same at two stages is placed by the others', async () => {
    const { predicted } = await trianglePlan();
    const extra = 'classes: { high: { dscp: [ef, cs5] } }';
    const { folder, plan } = await trianglePlan({ configs: predicted, extra });
    // With its classifier step cut out, this router is aligned and later put back just as it was.
    const router = plan.routers[2];
    const [align] = router.steps;
    router.steps = [align, { ...router.steps.at(-1), after: router.before }];
    writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));

    const network = new Rehearsal(folder, predicted);
    expect(network.run('rollback')).toBeNull();
    expect(network.pushed).toEqual([]);
    expect(network.run('deploy')).toBeNull();
    expect(network.pushed.splice(0).filter((push) => push.endsWith('True'))).toEqual(['align True', 'metrics True']);
    expect(network.run('deploy')).toBeNull();
    expect(network.pushed).toEqual([]);
    expect(network.run('rollback')).toBeNull();
    expect(network.pushed.filter((push) => push.endsWith('True'))).toEqual(['metrics True', 'align True']);
    expect(network.configs).toEqual(predicted);
  });

  test('a new MT-ID goes through all five stages and back', async () => {
    const { predicted } = await trianglePlan();
    const second = await trianglePlan({ configs: predicted, extra: 'classes: { high: { mt_id: 40 } }' });
    const network = new Rehearsal(second.folder, predicted);
    const stages = () => [...new Set(network.pushed.splice(0).map((push) => push.split(' ')[0]))];
    expect(network.run('deploy')).toBeNull();
    expect(stages()).toEqual(['align', 'unclassify', 'topology', 'classify', 'metrics']);
    expect(network.configs).toEqual(second.predicted);
    expect(network.run('rollback')).toBeNull();
    expect(stages()).toEqual(['metrics', 'classify', 'topology', 'unclassify', 'align']);
  });
});

describe('an IOS router that stopped inside a file', () => {
  const cuts = (text) => [...text.trimEnd().split('\n').keys()];

  test.each([0, 1, 2])('is rolled back from any line of change file %i, with no journal', async (step) => {
    const network = await rehearse([step, step === 2 ? 3 : step, step]);
    const [router] = network.plan.routers;
    const start = new Map(network.configs);
    const lines = router.steps[step].commands.split('\n');
    // IOS answers with an error when told to remove what it does not have, and that would stop the rollback.
    const { push } = network;
    network.push = (_, commands) => {
      const sent = commands.split('\n');
      const after = (count) => applyTo(router, network.configs.get('no'), sent.slice(0, count).join('\n'));
      expect(sent.filter((line, at) => /^\s*no /.test(line) && after(at + 1) === after(at))).toEqual([]);
      push(router, commands);
    };
    for (const count of cuts(router.steps[step].commands)) {
      network.configs = new Map(start).set('no', applyTo(router, start.get('no'), lines.slice(0, count).join('\n')));
      expect(network.run('rollback', { limit: ['no'], tags: [router.steps[step].stage] }), `line ${count}`).toBeNull();
      // An empty address family is all that may stay: it can hold the operator's settings, and is never removed.
      const plain = (text) => text.replace(/^(global-address-family ipv4\n(?! )|!\n)/gm, '');
      expect(plain(network.configs.get('no')), `line ${count}`).toBe(plain(start.get('no')));
    }
  });

  test.each([20, -5])('is finished by a second deploy, after a cut at line %i', async (line) => {
    const network = await rehearse();
    const mend = breakPush(network, 'no', line);
    expect(network.run('deploy')).toBe('connection lost');
    mend();
    expect(network.run('deploy')).toBeNull();
    expect(network.said).toContainEqual(expect.stringMatching(/no: changes.*it is partly applied/));
    expect(network.configs).toEqual(network.predicted);
  });

  test('is finished by a second rollback', async () => {
    const network = await rehearse([1, 1, 1]);
    const mend = breakPush(network, 'no', 5);
    expect(network.run('rollback')).toBe('connection lost');
    mend();
    expect(network.run('rollback')).toBeNull();
    expect(network.configs).toEqual(CONFIGS);
  });

  test('is told from one whose link was drained by hand, which rollback leaves alone', async () => {
    const network = await rehearse([3, 3, 3]);
    network.configs.set('no', network.configs.get('no').replace('ip ospf cost 7', 'ip ospf cost 65535'));
    expect(network.run('rollback')).toMatch(
      /no is in no state.*\+ interface GigabitEthernet0\/1 > ip ospf cost 65535/s,
    );
    expect(network.pushed).toEqual([]);
  });
});

describe('a change that was never confirmed', () => {
  async function interrupted() {
    const network = await rehearse();
    const mend = breakPush(network, 'True', Number.POSITIVE_INFINITY);
    network.run('deploy');
    expect(network.confirmed).toEqual([]);
    return mend();
  }

  test('does not let the next stage start', async () => {
    const network = await interrupted();
    expect(network.run('deploy', { tags: ['classify'] })).toContain('must first be in place on no, 1.10 and True');
  });

  test('is confirmed without a second push, or pushed again if the router has undone it', async () => {
    const network = await interrupted();
    network.configs.set('True', CONFIGS.get('True'));
    expect(network.run('deploy', { tags: ['topology'] })).toBeNull();
    expect(network.pushed).toEqual(['topology True']);
    expect(network.confirmed).toEqual(ORDER.slice(0, 3));
  });

  test('is rolled back without being confirmed first', async () => {
    const network = await interrupted();
    expect(network.run('rollback')).toBeNull();
    expect([network.pushed, network.confirmed]).toEqual([ORDER.slice(0, 3), ORDER.slice(0, 3)]);
    expect(network.configs).toEqual(CONFIGS);
  });
});

describe('refusals', () => {
  test('assigned interface names are not pushed to routers that exist', async () => {
    const { folder } = await trianglePlan({ configs: null });
    const network = new Rehearsal(folder, []);
    for (const job of ['deploy', 'rollback'])
      expect(network.run(job)).toMatch(/assigned these interface names.*no:Gig/);
  });

  test('assigned interface names are pushed to new routers', async () => {
    const { folder } = await trianglePlan({ configs: null, defaults: 'new: true' });
    const junos = 'set version 21.4R3\nset system host-name r\n';
    const network = new Rehearsal(folder, [
      ['no', 'version 15.2\nhostname r\nend\n'],
      ['1.10', junos],
      ['True', junos],
    ]);
    expect(network.run('deploy')).toBeNull();
    expect(network.pushed).toEqual(ORDER);
    expect(network.run('rollback')).toBeNull();
  });

  test.each([
    [{ inventory: ['no', 'web1'] }, 'The Ansible inventory has no host named 1.10 and True.'],
    [{ limit: ['web1'] }, '--limit leaves no router of this plan.'],
    [{ wait: '5s' }, 'mtrgen_wait_seconds must be a whole number, not "5s".'],
    [{ wait: '600' }, 'mtrgen_confirm_minutes must be at least 11'],
    [{ confirm: 0 }, 'mtrgen_confirm_minutes must be at least 2'],
    [{ leaveOut: 'True' }, 'mtrgen_leave_out is for rollback.yml only.'],
    [{ leaveOut: 'Ture' }, 'Did you mean "True"?'],
  ])('%j', async (options, message) => {
    const network = await rehearse();
    expect(network.run('deploy', options)).toContain(message);
    expect(existsSync(join(network.folder, 'push-started'))).toBe(false);
  });

  test('no push starts without its rollback', async () => {
    const network = await rehearse();
    rmSync(join(network.folder, 'rollback/3-metrics/no.cfg'));
    expect(network.run('deploy')).toBe('rollback/3-metrics/no.cfg is missing from the plan folder, or empty.');
  });

  test('an edit outside what mtrgen owns does not make the plan stale', async () => {
    const network = await rehearse();
    network.configs.set('no', CONFIGS.get('no').replace('ip cef', 'ip cef\nntp server 192.0.2.1'));
    expect(network.run('deploy')).toBeNull();
  });

  test('an edit during the push stops it before the next stage', async () => {
    const network = await rehearse([0, 1, 1]);
    const { push } = network;
    network.push = (router, commands) => {
      network.configs.set('True', network.configs.get('True').replace('metric 10', 'metric 11'));
      push(router, commands);
    };
    expect(network.run('deploy')).toMatch(/True changed during the run.*metric 11/s);
    expect(network.pushed).toEqual(['topology no']);
  });

  test.each([
    ['1.10', ['metrics 1.10']],
    ['True', ORDER.slice(6)],
  ])('a commit that %s undid just before its confirmation fails the run', async (late, pushed) => {
    const network = await rehearse([2, 2, 2]);
    const before = network.configs.get(late);
    network.confirm = (name) => name === late && network.configs.set(name, before);
    expect(network.run('deploy')).toContain(`${late} changed during the run`);
    expect(network.pushed).toEqual(pushed);
  });

  test('a plan that takes the place of the one being pushed is not sent', async () => {
    const network = await rehearse();
    const other = await trianglePlan({ extra: 'classes: { high: { mt_id: 40 } }' });
    network.confirm = () => Object.assign(network, { folder: other.folder, plan: other.plan });
    expect(network.run('deploy')).toContain('The plan folder was replaced during this run');
    expect(network.pushed).toEqual(ORDER.slice(0, 3));
    expect(existsSync(join(other.folder, 'push-started'))).toBe(false);
  });

  test('rollback waits for a router that is down until it is left out', async () => {
    const network = await rehearse([3, 3, 3]);
    network.configs.delete('True');
    expect(network.run('rollback')).toMatch(/True could not be read.*mtrgen_leave_out/s);
    expect(network.run('rollback', { leaveOut: 'True' })).toBeNull();
    expect([...network.configs]).toEqual([...CONFIGS].slice(0, 2));
    expect(network.said.at(-1)).toBe('Every router is in its starting state, leaving out True.');
  });

  test.each([
    [{ failed: true, msg: `enable secret ${SECRET}\r\n% Invalid input` }, 'no could not be read (invalid input).'],
    [{ stdout: [`Building configuration...\nhostname r\nenable secret ${SECRET}`] }, 'mtrgen cannot read'],
    [{ xml: `<rpc-reply>${SECRET}</rpc-reply>` }, 'no could not be read.'],
  ])('a failed read quotes nothing of the config: %#', async (reading, message) => {
    const network = await rehearse();
    const { read } = network;
    network.read = (name) => (name === 'no' ? reading : read(name));
    const refusal = network.run('deploy');
    expect(refusal).toContain(message);
    expect(refusal).not.toContain(SECRET);
  });
});

describe('routes in the high topology', () => {
  test('a missing loopback stops classification', async () => {
    const network = await rehearse([1, 1, 1]);
    const { routes } = network;
    network.routes = (name) =>
      name === 'no' ? { stdout: ['10.255.0.2 10.255.0.3', '10.255.0.2 10.255.0.30'] } : routes();
    expect(network.run('deploy')).toContain('no has no route to True in the high topology.');
    expect(network.pushed).toEqual([]);
  });

  test.each([[{ failed: true }], [{ stdout: ['', ''] }]])('an answer of %j is a warning', async (reading) => {
    const network = await rehearse([1, 1, 1]);
    network.routes = () => reading;
    expect(network.run('deploy')).toBeNull();
    expect(network.said).toContainEqual(expect.stringContaining('were not checked on no, 1.10 and True'));
  });
});

test.each(['utf8', 'utf16le'])(
  'a change file saved again on Windows as %s sends the same commands',
  async (encoding) => {
    const network = await rehearse([2, 3, 3]);
    const { changeFile, commands } = network.plan.routers[0].steps[2];
    writeFileSync(join(network.folder, changeFile), `\ufeff${commands.replaceAll('\n', '\r\n')}`, encoding);
    const { push } = network;
    network.push = (router, sent) => push(router, sent === commands ? sent : '');
    expect(network.run('deploy')).toBeNull();
    expect(network.pushed).toEqual(['metrics no']);
  },
);

test('a dry run of a rollback lists every wave and writes nothing', async () => {
  const network = await rehearse([3, 3, 3]);
  const files = readTree(network.folder);
  expect(network.run('rollback', { dryRun: true })).toBeNull();
  expect(network.said.filter((line) => line.startsWith('Would push'))).toHaveLength(4);
  expect(readTree(network.folder)).toEqual(files);
});
