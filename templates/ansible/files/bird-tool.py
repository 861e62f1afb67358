#!/usr/bin/env python3
"""Runs mtrgen's change and rollback files on a BIRD 2 router. One file, so that it can be copied or piped to one."""
from __future__ import annotations

import argparse
import fcntl
import fnmatch
import glob
import inspect
import ipaddress
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from typing import Any, Callable, Dict, Match, TypeVar

T = TypeVar('T')
Json = Dict[str, Any]

HIGH = 'MTRGEN_high'
TABLE = 'ip MTRGEN'
BLOCKS = ['addresses', 'ospf', 'topology', 'forwarding', 'queue', 'classifier']
TOKEN = re.compile(r'''#[^\n]*|/\*.*?\*/|"[^"\n]*"|'[^'\n]*'|[{};,\[\]=]|(?:[^\s#"'{};,\[\]=/]|/(?!\*))+''', re.S)
PATTERN = re.compile(r'(-)? ?(?:"(-)?([^"]*)")? ?([\d./]+)?')
INCLUDE = re.compile(r'^[ \t]*include[ \t]*"(.*)"[ \t]*;', re.M)


class Refusal(Exception):
    pass


def need(value: T | None, message: str) -> T:
    if not value:
        raise Refusal(message)
    return value


def run(*command: str, stdin: str | None = None, check: bool = True) -> str:
    result = subprocess.run(command, input=stdin, capture_output=True, text=True, errors='replace', timeout=120)
    need(not (check and result.returncode), f'{" ".join(command)}: {(result.stderr or result.stdout).strip()}')
    return result.stdout


def ask(*command: str) -> list[Json]:
    return list(json.loads(run(command[0], '-j', *command[1:]) or '[]'))


def addresses(link: Json) -> list[str]:
    return [f'{a["local"]}/{a["prefixlen"]}' for a in link.get('addr_info', [])
            if a.get('family') == 'inet' and not a['local'].startswith('127.')]


# Editing. mtrgen predicts the result byte for byte, so a change here needs its twin in src/platforms/bird/apply.ts.

class Statement:
    def __init__(self, start: int) -> None:
        self.start = self.end = self.words_end = self.close = start
        self.words: list[str] = []
        self.body: list[Statement] | None = None

    def select(self, *words: str) -> list[Statement]:
        return [child for child in self.body or [] if child.words[:len(words)] == list(words)]

    def setting(self, *words: str) -> Statement | None:
        return next(reversed(self.select(*words)), None)

    def on(self, *words: str) -> bool:
        found = self.setting(*words)
        return found is not None and found.words[-1] not in ('no', 'off', '0')


def parse(text: str) -> Statement:
    root = Statement(0)
    root.body = []
    parents, brackets = [(root, root.body)], 0
    current: Statement | None = None
    closed: Statement | None = None
    for token in TOKEN.finditer(text):
        word = token[0]
        if word.startswith(('#', '/*')):
            continue
        if word == ';':
            last = current or closed
            if last:
                last.end = token.end()
            current, closed, brackets = None, None, 0
        elif word == '}' and not brackets:
            need(len(parents) > 1, 'a brace in the config closes nothing')
            closed, current = parents.pop()[0], None
            closed.close, closed.end = token.span()
        else:
            closed = None
            if not current:
                current = Statement(token.start())
                parents[-1][1].append(current)
            if word == '{' and not brackets:
                current.body = []
                parents.append((current, current.body))
                current = None
            else:
                brackets = max(0, brackets + (word == '[') - (word == ']'))
                current.words.append(word)
                current.end = current.words_end = token.end()
    need(len(parents) == 1, 'a block in the config never ends')
    return root


def block_span(text: str, name: str) -> Match[str] | None:
    return re.search(rf'^#mtrgen begin {name}\b.*?^#mtrgen end {name}\b[^\n]*\n?', text, re.S | re.M)


def patterns(entry: Statement) -> list[tuple[bool, str | None, str | None]]:
    found = [need(PATTERN.fullmatch(part), 'an OSPF interface pattern cannot be read')
             for part in ' '.join(entry.words[1:]).split(' , ')]
    return [(bool(match[1]) != bool(match[2]), match[3], match[4]) for match in found]


def matching_pattern(entry: Statement, name: str) -> tuple[str | None, str | None] | None:
    def holds(prefix: str) -> bool:
        network = ipaddress.ip_network(prefix, strict=False)
        own = addresses(ask('ip', 'address', 'show', 'dev', name)[0]) if network.prefixlen else ['0.0.0.0/0']
        return any(ipaddress.ip_interface(address).ip in network for address in own)
    for negated, mask, prefix in patterns(entry):
        named = mask is None or fnmatch.fnmatchcase(name, mask.replace('[', '[[]').replace('\\', ''))
        if named and (not prefix or holds(prefix)):
            return None if negated else (mask, prefix)
    return None


def names_only(entry: Statement, name: str | None) -> bool:
    return [mask for _, mask, _ in patterns(entry)] == [name]


def entries(protocol: Statement) -> list[Statement]:
    return [entry for area in protocol.select('area') for entry in area.select('interface')]


class Editor:
    """Each command gives the text after it. `defines` are those of the whole config."""

    def __init__(self, text: str, defines: dict[str, str]) -> None:
        self.text, self.defines = text, defines
        self.protocols = [p for p in parse(text).select('protocol', 'ospf')
                          if 'v3' not in p.words and not p.on('disabled') and all(v.words[1] == 'default' for v in p.select('vrf'))]

    def protocol(self, which: str) -> Statement:
        found = [p for p in self.protocols if (HIGH in p.words) == (which == 'high')]
        if len(found) > 1:
            found = [p for p in found if all(t.words[1] == 'master4' for c in p.select('ipv4') for t in c.select('table'))]
        need(len(found) == 1, f'the file must hold one OSPFv2 protocol for the {which} class, and holds {len(found)}')
        hidden = any(parent.select('include') for parent in found + found[0].select('area'))
        need(not hidden, 'move the included OSPF areas and interfaces into the protocol itself')
        return found[0]

    def areas(self, which: str, area_id: str) -> list[Statement]:
        def number(word: str) -> int:
            while word in self.defines:
                word = self.defines[word]
            return int(ipaddress.ip_address(word)) if '.' in word else int(word)
        return [area for area in self.protocol(which).select('area') if number(area.words[1]) == number(area_id)]

    def entry(self, which: str, name: str) -> Statement:
        return need([e for e in entries(self.protocol(which)) if matching_pattern(e, name)], f'{name} is not in OSPF')[0]

    def copy(self, statement: Statement) -> str:
        text = self.text[statement.start:statement.end]
        # BIRD sees an include only on a line of its own.
        return f'\n{text}\n' if statement.words[:1] == ['include'] else text

    def splice(self, start: int, end: int, insert: str) -> str:
        newline = '\r\n' if self.text.partition('\n')[0].endswith('\r') else '\n'
        return self.text[:start] + re.sub(r'\r?\n', newline, insert) + self.text[end:]

    def indent(self, offset: int) -> str | None:
        lead = self.text[self.text.rfind('\n', 0, offset) + 1:offset]
        return None if lead.strip(' \t') else lead

    def insert_before(self, statement: Statement, text: str) -> str:
        indent = self.indent(statement.start)
        return self.splice(statement.start, statement.start, text + (' ' if indent is None else '\n' + indent))

    def append(self, parent: Statement, text: str) -> str:
        if parent.body is None:
            return self.splice(parent.words_end, parent.words_end, f' {{ {text} }}')
        indent = self.indent(parent.close)
        if indent is None:
            return self.splice(parent.close, parent.close, text + ' ')
        inner = self.indent(parent.body[0].start) if parent.body else None
        start = parent.close - len(indent)
        return self.splice(start, start, (indent + '  ' if inner is None else inner) + text + '\n')

    def delete(self, statement: Statement) -> str:
        indent, rest = self.indent(statement.start), re.match(r'[ \t]*\r?\n', self.text[statement.end:])
        if indent is not None and rest:
            return self.splice(statement.start - len(indent), statement.end + rest.end(), '')
        return self.splice(statement.start, statement.end + self.text.startswith(' ', statement.end), '')

    def copy_entry(self, which: str, name: str, last: list[str]) -> str:
        entry = self.entry(which, name)
        _, network = need(matching_pattern(entry, name), f'{name} is not in OSPF')
        prefix = [network if '/' in network else network + '/32'] if network else []
        options = [self.copy(option) for option in entry.body or [] if option.words[0] != 'cost']
        return ' '.join(['interface', f'"{name}"', *prefix, '{', *options, *last, '};'])

    def do_cost(self, which: str, name: str, value: str) -> str:
        entry = self.entry(which, name)
        written, cost = entry.setting('cost'), [] if value == 'default' else [f'cost {value};']
        if not names_only(entry, name):
            return self.insert_before(entry, self.copy_entry(which, name, cost))
        if written:
            return self.splice(written.start, written.end, cost[0]) if cost else self.delete(written)
        return self.append(entry, cost[0]) if cost else self.text

    def do_add(self, which: str, name: str, area_id: str = '0') -> str:
        if which == 'low':
            area = need(self.areas('low', area_id), f'OSPF has no area {area_id}')[0]
            return self.append(area, f'interface "{name}" {{ type ptp; }};')
        high, entry = self.protocol('high'), self.copy_entry('low', name, [])
        stubs = [other for other in entries(high) if other.on('stub')]
        return self.insert_before(stubs[0], entry) if stubs else self.append(high.select('area')[0], entry)

    def do_remove(self, which: str, name: str) -> str:
        return self.delete(need([e for e in entries(self.protocol(which)) if names_only(e, name)], f'{name} has no entry')[0])

    def do_carry(self, _stubs: str) -> str:
        low, area = self.protocol('low'), self.protocol('high').select('area')[0]
        links = [patterns(entry)[0][1] for entry in area.select('interface')]
        sources = self.areas('low', area.words[1])
        lines = [' '.join([self.text[e.start:e.words_end], '{', *map(self.copy, e.select('cost')), 'stub yes;', '};'])
                 for source in sources for e in source.select('interface') if not any(names_only(e, n) for n in links)]
        lines += [self.copy(net) for source in sources for net in source.select('stubnet')]
        settings = [self.copy(s) for s in low.select('router', 'id') + low.select('stub', 'router') + low.select('tick')]
        if lines:
            self.text = self.append(area, '\n    '.join(lines))
        return self.insert_before(area, '\n  '.join(settings)) if settings else self.text

    def do_ecmp(self, *words: str) -> str:
        ecmp = need(self.protocol('low').setting('ecmp'), 'OSPF has no ecmp statement')
        return self.splice(ecmp.start, ecmp.end, f'ecmp {" ".join(words)};')

    def do_write(self, name: str, *lines: str) -> str:
        block = '\n'.join([f'#mtrgen begin {name}', *lines, f'#mtrgen end {name}', '']) if lines else ''
        need(name in BLOCKS, f'no block is named {name}')
        old, end = block_span(self.text, name), len(self.text)
        if old or not lines:
            return self.splice(old.start(), old.end(), block) if old else self.text
        return self.splice(end, end, ('' if self.text[-1:] in ('', '\n') else '\n') + block)

    def do_drop(self, name: str) -> str:
        return self.do_write(name)


def edit(text: str, commands: str, defines: dict[str, str]) -> str:
    parsed: list[list[str]] = []
    for line in commands.splitlines():
        if line.startswith('|'):
            need(parsed, 'this is no change file')[-1].append(line[2:])
        elif line.strip() and not line.startswith('#'):
            parsed.append(line.split())
    for verb, *arguments in parsed:
        command: Callable[..., str] = need(getattr(Editor(text, defines), f'do_{verb}', None), f'no command is named {verb[:20]}')
        try:
            inspect.signature(command).bind(*arguments)
        except TypeError:
            raise Refusal(f'wrong arguments for {verb}') from None
        text = command(*arguments)
    return text


# The kernel: what the #nft, #tc, #ip and #sysctl lines describe. None of them passes through a shell.

class Kernel:
    def __init__(self, text: str) -> None:
        blocks = ''.join(found[0] for found in (block_span(text, name) for name in BLOCKS) if found)

        def lines(start: str) -> list[str]:
            return re.findall(rf'^#(?={start} )\w+ (.*\S)', blocks, re.M)
        self.nft = lines('nft')
        self.sysctls = dict(line.split('=', 1) for line in lines('sysctl'))
        self.rules = [line.split()[2:] for line in lines('ip rule add')]
        self.addresses = [line.split()[2:] for line in lines('ip address replace')]
        self.links = [line.split() for line in lines('ip link set')]
        self.queues: dict[str, list[str]] = {}
        for line in lines('tc'):
            self.queues.setdefault(after(line.split(), 'dev'), []).append(line)
        self.topology = bool(block_span(text, 'topology'))
        self.classifies = bool(block_span(text, 'classifier'))

    def nft_script(self) -> str:
        # One transaction, so that no packet meets half a table. Adding first makes the deletion always valid.
        return '\n'.join([f'add table {TABLE}', f'delete table {TABLE}', *self.nft, ''])


def after(words: list[str], key: str) -> str:
    return words[words.index(key) + 1]


def sysctl_path(key: str) -> str:
    need(re.fullmatch(r'net(\.\w+)+', key), f'{key} is no network setting')
    return '/proc/sys/' + key.replace('.', '/')


def read(path: str) -> str:
    with open(path, encoding='latin-1', newline='') as file:
        return file.read()


def root_qdisc(name: str) -> Json:
    return next((q for q in ask('tc', 'qdisc', 'show') if q.get('root') and q['dev'] == name), {'handle': '0:'})


def has_queue(name: str, lines: list[str]) -> bool:
    return str(root_qdisc(name)['handle']) == after(lines[0].split(), 'handle')


def is_strict(name: str) -> bool:
    paths = [f'/proc/sys/net/ipv4/conf/{scope}/rp_filter' for scope in ('all', name)]
    return max(int(read(path)) for path in paths if os.path.exists(path)) == 1


def has_rule(rule: list[str]) -> bool:
    return bool(run('ip', 'rule', 'show', *rule).strip())


def check_kernel(old: Kernel, new: Kernel) -> None:
    """Refuses whatever would displace a setting of the operator's, or be defeated by one."""
    names = [link['ifname'] for link in ask('ip', 'link')]
    for name, lines in new.queues.items():
        need(name in names, f'there is no interface {name}')
        need(has_queue(name, lines) or root_qdisc(name)['handle'] == '0:',
             f'{name} has a root qdisc of yours. Remove it, or keep it by planning with an empty bird/queue.hbs')
    for name in set(re.findall(r'"([\w.-]+)"', ' '.join(line for line in new.nft if 'oifname' in line))) & set(names):
        need(not is_strict(name) or old.topology,
             f'strict rp_filter on {name} would drop traffic whose way back differs. Set it to 2')
    for key in new.sysctls:
        need(os.path.exists(sysctl_path(key)), f'this kernel has no {key}; mtrgen needs Linux 5.12 or later')
    for rule in (rule for rule in new.rules if rule not in old.rules and not has_rule(rule)):
        bit, priority, table = int(after(rule, 'fwmark').split('/')[0], 0), int(after(rule, 'priority')), after(rule, 'lookup')
        for other in (other for other in ask('ip', '-N', 'rule') if not old.rules or other.get('table') != table):
            where = f'your ip rule {other["priority"]}'
            need('fwmark' not in other or not int(other.get('fwmask', '0xffffffff'), 0) & bit,
                 f'{where} tests fwmark bit {bit:#x}, which mtrgen sets. Give it a mask that leaves the bit out')
            need(other.get('table') != table, f'{where} uses table {table}, which mtrgen needs')
            catches_all = other == {'priority': other['priority'], 'src': 'all', 'table': '254'}
            need(not catches_all or other['priority'] > priority, f'{where} looks up main before rule {priority} is reached')
    if new.nft:
        run('nft', '-c', '-f', '-', stdin=new.nft_script())


def set_kernel(old: Kernel, new: Kernel, found: Json) -> None:
    """Safe to repeat from any state in between. `found` keeps the operator's values, to go back to."""
    for key in new.sysctls:
        found.setdefault(key, read(sysctl_path(key)).strip())
    restored = {key: found.pop(key) for key in old.sysctls if key in found and key not in new.sysctls}
    for key, value in {**restored, **new.sysctls}.items():
        with open(sysctl_path(key), 'w', encoding='ascii') as file:
            file.write(value)
    for rule in new.rules:
        if not has_rule(rule):
            run('ip', 'rule', 'add', *rule)
    if old.nft or new.nft:
        run('nft', '-f', '-', stdin=new.nft_script())
    for rule in old.rules:
        if rule not in new.rules and has_rule(rule):
            run('ip', 'rule', 'del', *rule)
    for address in old.addresses:
        if address not in new.addresses and not found.pop(' '.join(address), True):
            run('ip', 'address', 'del', *address, check=False)
    for address in new.addresses:
        found.setdefault(' '.join(address), address[0] in addresses(ask('ip', 'address', 'show', *address[1:])[0]))
        run('ip', 'address', 'replace', *address)
    for link in new.links:
        run('ip', *link)
    for name, lines in old.queues.items():
        if name not in new.queues and has_queue(name, lines):
            run('tc', 'qdisc', 'del', 'dev', name, 'root')
    # htb cannot be replaced in place, but its classes can, with no packet lost.
    batch = [line for name, lines in new.queues.items() for line in lines[has_queue(name, lines):]]
    if batch:
        run('tc', '-force', '-batch', '-', stdin='\n'.join(batch) + '\n')


def not_in_force(kernel: Kernel) -> list[str]:
    missing = [f'sysctl {key}' for key, value in kernel.sysctls.items() if read(sysctl_path(key)).strip() != value]
    missing += ['ip rule' for rule in kernel.rules if not has_rule(rule)]
    missing += [f'queue on {name}' for name, lines in kernel.queues.items() if not has_queue(name, lines)]
    if kernel.nft:
        listed = json.loads(run('nft', '-j', 'list', 'table', *TABLE.split(), check=False) or '{}').get('nftables', [])
        if sum('rule' in item for item in listed) != sum(line.startswith('add rule') for line in kernel.nft):
            missing.append('nftables rules')
    return missing


# The router: its files and its daemon.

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


def main() -> None:
    parser = argparse.ArgumentParser(prog='mtrgen-bird', description=__doc__)
    parser.add_argument('--config', default='/etc/bird/bird.conf', help='default: %(default)s; mtrgen.conf sits beside it')
    parser.add_argument('--socket', help="BIRD's control socket, if it is not the usual one")
    actions = parser.add_subparsers(dest='action', required=True)
    actions.add_parser('show', help='print the whole config, with includes and interfaces, for mtrgen to plan from')
    actions.add_parser('routes', help='print the prefixes that each of the two instances reaches, a line each')
    actions.add_parser('adopt', help='move the OSPF protocol into mtrgen.conf and include that; routing is not touched')
    actions.add_parser('restore', help='put the marking, the rule and the queues back in force, as after a reboot')
    apply = actions.add_parser('apply', help='run a change or rollback file, whole or not at all')
    apply.add_argument('file', help='- for standard input')
    apply.add_argument('--check', action='store_true', help='make every check, and change nothing')
    apply.add_argument('--wait', type=float, default=120, metavar='SECONDS', help='for adjacencies, before classifying')
    options = parser.parse_args()
    os.environ['PATH'] = os.environ.get('PATH', os.defpath) + ':/usr/local/sbin:/usr/sbin:/sbin'
    # A dropped session must not leave a change half made, and a kill must get as far as undoing it.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    router = Router(options.config, options.socket)
    fcntl.flock(os.open(router.folder, os.O_RDONLY), fcntl.LOCK_EX)
    if options.action == 'show':
        sys.stdout.buffer.write(router.show().encode('latin-1'))
    elif options.action == 'routes':
        for label, prefixes in zip(('low:', 'high:'), router.settled_routes()):
            print(label, *sorted(prefixes))
    elif options.action == 'adopt':
        print('adopted' if router.adopt() else 'already adopted')
    elif options.action == 'restore':
        router.restore()
    else:
        commands = sys.stdin.buffer.read().decode('latin-1') if options.file == '-' else read(options.file)
        router.apply(commands, options.check, options.wait)


if __name__ == '__main__':
    try:
        main()
    except (Refusal, OSError, subprocess.TimeoutExpired) as cause:
        sys.exit(f'mtrgen-bird: {cause}')
