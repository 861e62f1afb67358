"""BIRD's config as statements."""
from __future__ import annotations

import re
from typing import Match

from .system import need

HIGH = 'MTRGEN_high'
BLOCKS = ['addresses', 'ospf', 'topology', 'forwarding', 'fallback', 'routes', 'queue', 'classifier']
TOKEN = re.compile(r'''#[^\n]*|/\*.*?\*/|"[^"\n]*"|'[^'\n]*'|[{};,\[\]=]|(?:[^\s#"'{};,\[\]=/]|/(?!\*))+''', re.S)
INCLUDE = re.compile(r'^[ \t]*include[ \t]*"(.*)"[ \t]*;', re.M)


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
