"""The commands of a change file. mtrgen predicts the result byte for byte: the twin is src/platforms/bird/change/apply.ts."""
from __future__ import annotations

import fnmatch
import inspect
import ipaddress
import re
from typing import Callable

from .syntax import BLOCKS, HIGH, Statement, block_span, parse
from .system import Refusal, addresses, ask, need

PATTERN = re.compile(r'(-)? ?(?:"(-)?([^"]*)")? ?([\d./]+)?')


def patterns(entry: Statement) -> list[tuple[bool, str | None, str | None]]:
    found = [need(PATTERN.fullmatch(part), 'an OSPF interface pattern cannot be read')
             for part in ' '.join(entry.words[1:]).split(' , ')]
    return [(bool(match[1]) != bool(match[2]), match[3], match[4]) for match in found]


def matching_pattern(entry: Statement, name: str) -> tuple[str | None, str | None] | None:
    def holds(prefix: str) -> bool:
        network = ipaddress.ip_network(prefix, strict=False)
        if not network.prefixlen:
            return network.version == 4
        link = ask('ip', '-4', 'address', 'show', 'dev', name)
        peers = [info['address'] for own in link for info in own.get('addr_info', []) if 'address' in info]
        return any(ipaddress.ip_interface(address).ip in network for own in link for address in addresses(own) + peers)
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

    def area_number(self, word: str) -> int:
        while word in self.defines:
            word = self.defines[word]
        return int(ipaddress.ip_address(word)) if '.' in word else int(word)

    def areas(self, which: str, area_id: str) -> list[Statement]:
        wanted = self.area_number(area_id)
        return [area for area in self.protocol(which).select('area') if self.area_number(area.words[1]) == wanted]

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

    def do_add(self, which: str, name: str, area_id: str = '0', kind: str = 'ptp') -> str:
        if which == 'low':
            area = need(self.areas('low', area_id), f'OSPF has no area {area_id}')[0]
            return self.append(area, f'interface "{name}" {{ type {kind}; }};')
        source, entry = self.entry('low', name), self.copy_entry('low', name, [])
        home = next(area for area in self.protocol('low').select('area') if source in area.select('interface'))
        area = (self.areas('high', home.words[1]) or self.protocol('high').select('area'))[0]
        stubs = [other for other in area.select('interface') if other.on('stub')]
        return self.insert_before(stubs[0], entry) if stubs else self.append(area, entry)

    def do_remove(self, which: str, name: str) -> str:
        return self.delete(need([e for e in entries(self.protocol(which)) if names_only(e, name)], f'{name} has no entry')[0])

    def do_carry(self, _stubs: str) -> str:
        low, high = self.protocol('low'), self.protocol('high')
        links = [patterns(entry)[0][1] for entry in entries(high)]
        settings = [self.copy(s) for s in low.select('router', 'id') + low.select('stub', 'router') + low.select('tick')]
        carried = []
        for area in high.select('area'):
            sources = self.areas('low', area.words[1])
            lines = [' '.join([self.text[e.start:e.words_end], '{', *map(self.copy, e.select('cost')), 'stub yes;', '};'])
                     for source in sources for e in source.select('interface') if not any(names_only(e, n) for n in links)]
            carried.append((area, lines + [self.copy(net) for source in sources for net in source.select('stubnet')]))
        # From the last, so that the places of the others hold.
        for area, lines in reversed(carried):
            if lines:
                self.text = self.append(area, '\n    '.join(lines))
        return self.insert_before(carried[0][0], '\n  '.join(settings)) if settings else self.text

    def do_ecmp(self, *words: str) -> str:
        ecmp = need(self.protocol('low').setting('ecmp'), 'OSPF has no ecmp statement')
        return self.splice(ecmp.start, ecmp.end, f'ecmp {" ".join(words)};')

    def do_option(self, name: str, word: str, *lines: str) -> str:
        protocol = need([p for p in parse(self.text).select('protocol') if name in p.words], f'there is no protocol {name}')[0]
        old = protocol.setting(word)
        if not lines:
            return self.delete(old) if old else self.text
        place = old or protocol.setting('ipv4')
        if not place:
            return self.append(protocol, '\n'.join(lines))
        text = ('\n' + (self.indent(place.start) or '')).join(lines)
        return self.splice(old.start, old.end, text) if old else self.insert_before(place, text)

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
    for line in re.split(r'\r?\n', commands):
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
