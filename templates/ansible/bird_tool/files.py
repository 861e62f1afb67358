"""The router's config files."""
from __future__ import annotations

import glob
import os
import re
import tempfile
from typing import Match

from .edit import Editor
from .syntax import INCLUDE, TOKEN
from .system import need, read, run


class Files:
    def __init__(self, config: str) -> None:
        self.config = os.path.abspath(config)
        self.folder = os.path.dirname(self.config)
        self.owned = os.path.join(self.folder, 'mtrgen.conf')
        self.found = os.path.join(self.folder, 'mtrgen.found')
        self.unconfirmed = os.path.join(self.folder, 'mtrgen.unconfirmed')

    def expand(self, path: str, seen: set[str] | None = None, depth: int = 0) -> str:
        """With its includes filled in. `seen` gets each file, and each folder from which an included file could have gone."""
        paths = set() if seen is None else seen

        def included(match: Match[str]) -> str:
            pattern = os.path.join(os.path.dirname(path), match[1])
            files = filter(os.path.isfile, sorted(glob.glob(pattern)))
            if re.search(r'[*?[]', match[1]):
                paths.update({os.path.abspath(folder) for folder in glob.glob(os.path.dirname(pattern))} - {self.folder})
            text = ''.join(self.expand(name, paths, depth + 1).rstrip('\n') + '\n' for name in files)
            own = os.path.abspath(pattern) == self.owned
            return f'#mtrgen owned\n{text}#mtrgen owned-end' if own else text.rstrip('\n')
        need(depth < 10, f'{path}: includes nest too deep')
        paths.add(os.path.abspath(path))
        text = read(path)
        comments = [token.span() for token in TOKEN.finditer(text) if token[0].startswith('/*')]
        return INCLUDE.sub(lambda m: m[0] if any(a <= m.start() < b for a, b in comments) else included(m), text)

    def changed_since(self, moment: float) -> list[str]:
        def changed(path: str) -> float:
            # `mv` and `cp -p` keep a file's old time, so its inode's counts. An undo dates mtrgen.conf back on purpose.
            return os.stat(path).st_mtime if path == self.owned else max(os.stat(path).st_ctime, os.lstat(path).st_ctime)
        paths: set[str] = set()
        self.expand(self.config, paths)
        return sorted(path for path in paths if changed(path) > moment)

    def write(self, path: str, text: str, modified: float | None = None) -> None:
        """Whole or not at all, and as private as bird.conf: the text may hold passwords."""
        path = os.path.realpath(path)
        like = os.stat(path if os.path.exists(path) else self.config)
        handle, draft = tempfile.mkstemp(dir=os.path.dirname(path), prefix='.mtrgen-')
        try:
            with open(handle, 'w', encoding='latin-1', newline='') as file:
                file.write(text)
                file.flush()
                os.fchown(handle, like.st_uid, like.st_gid)
                os.fchmod(handle, like.st_mode & 0o777)
                if modified is not None:
                    os.utime(handle, (modified, modified))
                os.fsync(handle)
            os.replace(draft, path)
        except BaseException:
            os.unlink(draft)
            raise

    def own_include(self, main: str) -> Match[str] | None:
        return next((m for m in INCLUDE.finditer(main) if os.path.abspath(os.path.join(self.folder, m[1])) == self.owned), None)

    def check_bird(self, main: str, owned: str) -> None:
        """Has BIRD parse the whole config as it would be."""
        include = need(self.own_include(main), f'{self.config} does not include {self.owned}')
        with tempfile.NamedTemporaryFile('w', dir=self.folder, prefix='.mtrgen-', encoding='latin-1', newline='') as draft:
            draft.write(main[:include.start()] + owned + '\n' + main[include.end():])
            draft.flush()
            run('bird', '-p', '-c', draft.name)

    def adopt(self) -> None:
        main = read(self.config)
        need(not os.path.exists(self.owned), f'{self.owned} exists, but {self.config} does not include it')
        start = end = len(main)
        rendered = re.search(r'^#mtrgen owned\r?\n', main, re.M)
        if rendered:
            start = rendered.start()
        elif Editor(self.expand(self.config), {}).protocols:
            protocol = Editor(main, {}).protocol('low')
            start, end = protocol.start, protocol.end
        owned = main[rendered.end():] if rendered else main[start:end] + '\n'
        lead = '' if main[start - 1:start] == '\n' else '\n'
        tail = '' if re.match(r'\r?\n', main[end:]) else '\n'
        adopted = f'{main[:start]}{lead}include "{self.owned}";{tail}{main[end:]}'
        self.check_bird(adopted, owned)
        self.write(self.config + '.before-mtrgen', main)
        self.write(self.owned, owned)
        self.write(self.config, adopted)
