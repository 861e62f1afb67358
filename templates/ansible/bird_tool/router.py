"""The router's files, and the changes to them."""
from __future__ import annotations

import glob
import json
import os
import re
import tempfile
import time
from typing import Match

from .edit import Editor, edit, entries, patterns
from .kernel import Kernel, after, check_kernel, is_strict, not_in_force, set_kernel
from .syntax import HIGH, INCLUDE, TOKEN, parse
from .system import Json, addresses, ask, need, read, run


class Router:
    def __init__(self, config: str, control: str | None) -> None:
        self.config, self.control = os.path.abspath(config), control
        self.folder = os.path.dirname(self.config)
        self.owned = os.path.join(self.folder, 'mtrgen.conf')
        self.found = os.path.join(self.folder, 'mtrgen.found')

    def birdc(self, *words: str, check: bool = True) -> str:
        return run('birdc', '-v', *(['-s', self.control] if self.control else []), *words, check=check)

    def expand(self, path: str, depth: int = 0) -> str:
        def included(match: Match[str]) -> str:
            pattern = os.path.join(os.path.dirname(path), match[1])
            files = filter(os.path.isfile, sorted(glob.glob(pattern)))
            text = ''.join(self.expand(name, depth + 1).rstrip('\n') + '\n' for name in files)
            own = os.path.abspath(pattern) == self.owned
            return f'#mtrgen owned\n{text}#mtrgen owned-end' if own else text.rstrip('\n')
        need(depth < 10, f'{path}: includes nest too deep')
        text = read(path)
        comments = [token.span() for token in TOKEN.finditer(text) if token[0].startswith('/*')]
        return INCLUDE.sub(lambda m: m[0] if any(a <= m.start() < b for a, b in comments) else included(m), text)

    def write(self, path: str, text: str) -> None:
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

    def reload(self) -> None:
        # The reply's code decides. 0003 to 0005 are: done, in progress and queued.
        reply = self.birdc('configure', check=False)
        reason = reply.strip().rpartition('\n')[2] or 'no answer'
        need(re.search(r'^000[345] ', reply, re.M), f'BIRD did not take the config: {reason}')

    def neighbours(self, name: str) -> set[tuple[str, str]]:
        table = self.birdc('show', 'ospf', 'neighbors', name)
        return set(re.findall(r'^(?:\d{4}-| +)(\d[\d.]+)\s+\d+\s+Full\S*\s+\S+\s+(\S+)', table, re.M))

    def await_high(self, editor: Editor, seconds: float) -> None:
        """Marked traffic may enter the high instance only once it has the adjacencies that the low one has."""
        links = {patterns(entry)[0][1] for entry in entries(editor.protocol('high')) if not entry.on('stub')}
        protocols = re.findall(r'^(?:\d{4}-| +)(\S+)\s+OSPF\s', self.birdc('show', 'protocols'), re.M)
        deadline = time.monotonic() + seconds
        while True:
            low = {row for name in protocols if name != HIGH for row in self.neighbours(name)}
            lacking = sorted({link for _, link in low - self.neighbours(HIGH)} & links)
            if not lacking:
                return
            need(time.monotonic() < deadline, f'the high instance has no adjacency on {", ".join(lacking)}')
            time.sleep(0.5)

    def set_kernel(self, old: Kernel, new: Kernel) -> None:
        found = json.loads(read(self.found)) if os.path.exists(self.found) else {}
        try:
            set_kernel(old, new, found)
        finally:
            if found:
                self.write(self.found, json.dumps(found))
            elif os.path.exists(self.found):
                os.unlink(self.found)

    def apply(self, commands: str, check_only: bool, seconds: float) -> None:
        main = read(self.config)
        need(self.own_include(main), f'{self.config} does not include {self.owned}. Run "mtrgen-bird adopt" once')
        defines = {d.words[1]: d.words[-1] for d in parse(self.expand(self.config)).select('define')}
        before = read(self.owned)
        text = edit(before, commands, defines)
        old, new = Kernel(before), Kernel(text)
        self.check_bird(main, text)
        check_kernel(old, new)
        self.birdc('show', 'status')
        if check_only or text == before:
            return
        if new.classifies and not old.classifies:
            self.await_high(Editor(text, defines), seconds)
        self.write(self.owned + '.previous', before)
        self.write(self.owned, text)
        try:
            self.reload()
            self.set_kernel(old, new)
        except BaseException:
            self.write(self.owned, before)
            self.birdc('configure', check=False)
            self.set_kernel(new, old)
            raise

    def adopt(self) -> bool:
        main = read(self.config)
        if self.own_include(main):
            return False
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
        return True

    def restore(self) -> None:
        kernel = Kernel(self.expand(self.config))
        self.set_kernel(kernel, kernel)

    def routes(self) -> list[set[str]]:
        low = self.birdc('show', 'route', 'where', 'source', '=', 'RTS_OSPF')
        tables = [after(rule, 'lookup') for rule in Kernel(self.expand(self.config)).rules]
        high = ''.join(run('ip', 'route', 'show', 'table', table, check=False) for table in tables)
        prefix = re.compile(r'^(?:\d{4}-| +)?(\d+(?:\.\d+){3}(?:/\d+)?) ', re.M)
        return [{found if '/' in found else found + '/32' for found in prefix.findall(text)} for text in (low, high)]

    def settled_routes(self) -> list[set[str]]:
        """Gives a new high instance a minute to learn the other routers' loopbacks."""
        own = {address for link in ask('ip', 'address') for address in addresses(link)}
        deadline = time.monotonic() + 60
        while True:
            low, high = self.routes()
            if not any(prefix.endswith('/32') for prefix in low - high - own) or time.monotonic() > deadline:
                return [low, high]
            time.sleep(1)

    def show(self) -> str:
        text = re.sub(r'(?m)^#mtrgen interface .*\n', '', self.expand(self.config))
        kernel = Kernel(text)
        # The kernel's default qdiscs have the handle 0.
        shaped = {q['dev'] for q in ask('tc', 'qdisc', 'show') if q.get('root') and q['handle'] != '0:'} - set(kernel.queues)
        lines = ['#mtrgen backup'] + [describe(link, shaped) for link in ask('ip', '-d', 'address')]
        missing = not_in_force(kernel)
        if kernel.topology and not re.search(rf'{HIGH}\s+OSPF\s+\S+\s+(up|start)\b', self.birdc('show', 'protocols', check=False)):
            missing.append(f'protocol {HIGH}')
        return '\n'.join(lines + [f'#mtrgen missing {what}' for what in missing] + [text.rstrip('\n'), '#mtrgen backup-end', ''])


def describe(link: Json, shaped: set[str]) -> str:
    name, info = link['ifname'], link.get('linkinfo', {})
    words = ['#mtrgen interface', name] + ([] if 'UP' in link['flags'] else ['down'])
    try:
        # A virtual device's speed is made up.
        if info.get('info_kind') in (None, 'bond', 'vlan') and int(read(f'/sys/class/net/{name}/speed')) > 0:
            words.append(f'speed={int(read(f"/sys/class/net/{name}/speed"))}')
    except OSError:
        pass
    if info.get('info_slave_kind') == 'vrf':
        words.append(f'vrf={link["master"]}')
    words += ['qdisc'] * (name in shaped) + ['strict-rp-filter'] * is_strict(name)
    return ' '.join(words + addresses(link))
