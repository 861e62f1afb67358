import { join } from 'node:path';
import { type Diagnostic, error, note, warning } from '../../network/diagnostics.ts';
import { didYouMean, listOf } from '../../network/wording.ts';
import { ANSIBLE_SUFFIX, claimFiles, type Folder, readConfig, stemsOf } from '../configs/folder.ts';
import { groupBy } from '../configs/ports.ts';
import type { StoredConfig } from '../draft.ts';
import { routerNameFault } from '../names.ts';

export interface Backup {
  name: string;
  /** The file is named for the router's domain name or address, as Oxidized often does. */
  host?: string;
  config: StoredConfig;
}

const EXTENSIONS =
  /(\.(cfg|conf|config|confg|set|txt|text|log|bak|old|orig|new|backup|run|ios|junos|cisco|juniper))+$/i;
const IPV4 = /^\d+(\.\d+){3}$/;
/** A file of another kind is passed over. A damaged backup stops the import, since its router would go missing. */
const OTHER_KINDS = ['unsupported-platform', 'not-a-config'];

interface Read {
  file: string;
  stem: string;
  config: StoredConfig;
}

function readAll(folder: Folder, skip: readonly string[], diagnostics: Diagnostic[]): Read[] {
  const isNamed = (file: string, name: string) => stemsOf(file).includes(name) || file === name;
  for (const name of skip) {
    if (folder.files.some((file) => isNamed(file, name))) continue;
    const details = { position: { file: folder.path }, hint: didYouMean(name, folder.files) };
    diagnostics.push(error('unknown-file', `There is no ${name} to skip in this folder.`, details));
  }
  return folder.files.flatMap((file) => {
    if (skip.some((name) => isNamed(file, name))) {
      diagnostics.push(note('skipped-file', `Skipped ${file}, as asked.`));
      return [];
    }
    const faults: Diagnostic[] = [];
    const config = readConfig(folder, file, faults);
    for (const { code, message, position, hint } of faults) {
      diagnostics.push(
        OTHER_KINDS.includes(code)
          ? warning('skipped-file', `Skipped ${file}. ${message}`, { position })
          : error(code, message, {
              position,
              hint: `${hint ? `${hint}\n` : ''}To import without it, add --skip ${file}.`,
            }),
      );
    }
    return config ? { file, stem: file.replace(ANSIBLE_SUFFIX, '').replace(EXTENSIONS, ''), config } : [];
  });
}

/** The name must lead `plan` back to the file: the hostname where the file's name bears it out, or else that name. */
function nameOf({ file, stem, config: { facts } }: Read, hostnameIsUnique: boolean): Omit<Backup, 'config'> {
  const hostname = hostnameIsUnique && facts.hostname && !routerNameFault(facts.hostname) ? facts.hostname : null;
  if (hostname && IPV4.test(stem)) return { name: hostname, host: stem };
  if (!hostname || !stemsOf(file.toLowerCase()).includes(hostname.toLowerCase())) return { name: stem };
  const isDomainName = /^(\.[a-z\d-]+)+\.[a-z]{2,}$/i.test(stem.slice(hostname.length));
  return isDomainName ? { name: hostname, host: stem } : { name: hostname };
}

/** Every router in the folder, sorted by file. */
export function readBackups(folder: Folder, skip: readonly string[], diagnostics: Diagnostic[]): Backup[] {
  if (folder.subfolders.length) {
    diagnostics.push(note('skipped-file', `Skipped the subfolders ${listOf(folder.subfolders)}.`));
  }
  const reads = readAll(folder, skip, diagnostics);
  const byHostname = groupBy(reads, ({ config }) => [config.facts.hostname?.toLowerCase()]);
  const named = reads.map((read) => {
    const stems = new Set(byHostname.get(read.config.facts.hostname?.toLowerCase())?.map(({ stem }) => stem));
    return { ...read, ...nameOf(read, stems.size === 1) };
  });
  const routers = [...groupBy(named, ({ name }) => [name.toLowerCase()]).values()];
  const claims = claimFiles(
    folder,
    routers.map(([{ name, host = null }]) => ({ name, host })),
  );
  return routers.flatMap((copies, index) => {
    const fault = routerNameFault(copies[0].name);
    if (fault) {
      const details = { position: { file: join(folder.path, copies[0].file) }, hint: 'Rename the file.' };
      diagnostics.push(error('bad-name', `The router name "${copies[0].name}" ${fault}.`, details));
      return [];
    }
    diagnostics.push(...claims[index].diagnostics);
    return copies.find(({ file }) => file === claims[index].file) ?? copies[0];
  });
}
