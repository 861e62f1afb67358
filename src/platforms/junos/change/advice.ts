import { formatPath, type Path } from '../syntax/paths.ts';

export function deleteLine(path: Path): string {
  return `delete ${formatPath(path)}`;
}

/** Commands for a hint, each in quotes. They are one commit. */
export function run(commands: string[]): string {
  return `${commands.length > 1 ? 'in one commit, run' : 'run'} "${commands.join('", "')}", then save the config again`;
}
