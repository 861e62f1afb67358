import { join } from 'node:path';
import { loadInventory } from '../../src/inventory/load.ts';
import { formatPosition, InputError } from '../../src/network/diagnostics.ts';
import { project } from './project.js';

const SECTIONS = {
  routers: '{ ams: {}, fra: {}, lon: {} }',
  links: '[[ams, fra], [fra, lon]]',
  traffic: '{ low: [{ from: ams, to: lon, rate: 1 }] }',
  defaults: '{ capacity: 10G }',
};

/** The text, followed by whichever sections of a small valid inventory it lacks. */
export function filled(text = '') {
  const lacking = Object.entries(SECTIONS).filter(([key]) => !new RegExp(`^${key}:`, 'im').test(text));
  return [text, ...lacking.map(([key, value]) => `${key}: ${value}`)].join('\n');
}

/** Loads net.yaml among these files. `network` is absent if it is refused; `said` has one line a diagnostic. */
export function attempt(inventory, files = {}, options = {}) {
  const folder = project({ 'net.yaml': inventory, ...files });
  let result;
  try {
    result = loadInventory(join(folder, 'net.yaml'), options);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    result = { diagnostics: cause.diagnostics };
  }
  const said = result.diagnostics.map(({ position, message, hint }) =>
    [position && formatPosition(position), message, hint].filter(Boolean).join(' ').replaceAll(`${folder}/`, ''),
  );
  return { ...result, said, codes: result.diagnostics.map(({ code }) => code) };
}

/** The network of an inventory that must load, without positions. */
export function networkFrom(inventory, files) {
  const { network, said } = attempt(inventory, files);
  if (!network) throw new Error(said.join('\n'));
  const unplaced = ({ position, ...rest }) => rest;
  return { ...network, routers: network.routers.map(unplaced), links: network.links.map(unplaced) };
}
