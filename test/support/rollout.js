import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { answer } from '../../src/output/ansible/rollout/answer.ts';
import { Refusal } from '../../src/output/ansible/rollout/protocol.ts';
import { applyTo } from './triangle-plan.js';

/** Asks rollout.mjs's questions as a playbook does, of routers that are only a map from name to config. */
export class Rehearsal {
  /** "stage router" for each push and each confirmation, in order. */
  pushed = [];
  confirmed = [];
  said = [];
  /** For each wave, how its IOS routers were to enter config mode. */
  openings = [];

  constructor(folder, configs) {
    this.folder = folder;
    this.plan = JSON.parse(readFileSync(join(folder, 'plan.json'), 'utf8'));
    this.configs = new Map(configs);
  }

  /** A test replaces these to make a router misbehave. */
  push = (router, commands) => this.configs.set(router.name, applyTo(router, this.configs.get(router.name), commands));
  confirm = (name, stage) => this.confirmed.push(`${stage} ${name}`);
  read = (name) => (this.configs.has(name) ? { stdout: this.configs.get(name) } : { unreachable: true });
  routes = () => ({ stdout: ['10.255.0.1 10.255.0.2 10.255.0.3', '10.255.0.1 10.255.0.2 10.255.0.3'] });
  /** A router's answer about its OSPF database or its BGP sessions. */
  lsdb = () => ({ failed: true });
  bgp = () => ({ failed: true });
  /** Seconds of each pause between two looks at a wave. */
  pauses = [];

  /** Gives the refusal that stopped the run, or null. */
  run(job, { limit, tags, ...given } = {}) {
    const names = this.plan.routers.map(({ name }) => name);
    const settings = {
      dryRun: false,
      leaveOut: [],
      wait: null,
      confirm: null,
      backupFolder: null,
      stateFolder: null,
      workingFolder: '/',
    };
    const request = { job, inventory: names, selected: limit ?? names, ...settings, ...given };
    let last = { state: null };
    const ask = (question, readings = [], wave = null) => {
      const sent = JSON.parse(JSON.stringify({ ...request, question, readings, wave, state: last.state }));
      last = answer(this.folder, this.plan, sent);
      this.said.push(...last.say);
      if (last.stop) throw new Refusal(...last.say);
      return last;
    };
    try {
      ask('start');
      if (job === 'backup') ask('dump', this.look(ask('save', this.readAll(request.selected))));
      else this.roll(ask, ask('survey', this.readAll(last.survey)), tags, request.dryRun);
      return null;
    } catch (cause) {
      if (cause instanceof Refusal) return cause.message;
      throw cause;
    }
  }

  readAll(names) {
    return names.map((name) => [name, this.read(name)]);
  }

  look({ watched, subject }) {
    return watched.map((name) => [name, this[subject](name)]);
  }

  roll(ask, { waves, topology: first }, tags, dryRun) {
    let topology = first;
    const chosen = waves.filter(({ stage }) => tags?.includes(stage) ?? true);
    for (const { index, stage, routed, subject } of chosen) {
      const tables = routed.map((name) => [name, this[subject](name, topology)]);
      const { push, due, opening } = ask('begin', tables, index);
      if (dryRun) continue;
      this.openings.push(opening);
      for (const router of this.plan.routers.filter(({ name }) => Object.hasOwn(push, name))) {
        this.pushed.push(`${stage} ${router.name}`);
        this.push(router, push[router.name]);
      }
      let verified = ask('verify', this.readAll(due), index);
      while (verified.watched.length > 0) {
        if (verified.waitSeconds > 0) this.pauses.push(verified.waitSeconds);
        verified = ask('watch', this.look(verified), index);
      }
      for (const name of verified.due) this.confirm(name, stage);
      topology = ask('survey', this.readAll(verified.survey)).topology;
    }
  }
}
