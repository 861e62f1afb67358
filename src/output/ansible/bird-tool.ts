import { readFileSync } from 'node:fs';
import { packagePath } from '../../network/package.ts';

/** Each imports only from those before it. */
const MODULES = ['system', 'syntax', 'edit', 'kernel', 'files', 'daemon', 'carried', 'boot', 'show', 'router', 'main'];

const HEAD = `#!/usr/bin/env python3
"""Runs mtrgen's change and rollback files on a BIRD 2 router."""
from __future__ import annotations
`;

/** mtrgen-bird as one file, so that it can be copied or piped to a router. */
export function birdTool(): string {
  const parts = MODULES.map((name) =>
    readFileSync(packagePath(`templates/ansible/bird_tool/${name}.py`), 'utf8')
      .replaceAll('\r\n', '\n')
      .replace(/^"""(.*)"""/, '# $1')
      .replace(/^from (__future__|\.\w+) import .*\n/gm, '')
      .replace(/\n{4,}/g, '\n\n\n'),
  );
  return [HEAD, ...parts].join('\n\n');
}
