"""The texts by which a push knows that IOS refused a line.

After a refusal that goes unnoticed, the next lines land in the wrong mode. ansible_terminal_stderr_re replaces the
collection's patterns, so this gives those of the installed version, with a few more.
"""
from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping

from ansible.plugins.loader import terminal_loader

REFUSALS = '|'.join([
    'not (supported|allowed|permitted|configured|attached|enabled|defined)', 'unsupported', "can ?not|can't|could not|unable to",
    'failed', 'invalid', 'rejected', 'must be', 'does not exist', 'in use', 'already (attached|exists)', 'conflicts?',
])
MORE = [
    # The reply to a config line: after its echo, and before a config prompt, which no login banner is.
    rf'(?i)\n(?!.*(warning|creating|%[\w-]+-\d-\w+:|description ))[^\n]*\b({REFUSALS})\b[\s\S]*\(config[^)]*\)# ?$',
    # After a line that opens a mode, any wording counts: the high cost would land on the base topology, or the last interface.
    r'(?im)^(interface|topology|address-family|class) .*\n(.*\n)*?%(?! ?warning|[\w-]+-\d-\w+:).*\n',
    r'(?im)^% ?(Turn config archive on|Rollback Confirmed Change is already|Failed to (backup|back up|archive))',
    r'(?im)^command rejected',
]


def outside_descriptions(pattern: re.Pattern[bytes]) -> str:
    """The echo of a description may hold any words."""
    return rf'(?m)^(?![^\r\n]*\bdescription )[^\r\n]*?(?{"i" if pattern.flags & re.I else ""}:{pattern.pattern.decode()})'


def ios_errors(own: Iterable[Mapping[str, str]]) -> list[Mapping[str, str]]:
    """Patterns of the operator's own stand in for the collection's, as they do everywhere else."""
    stock = terminal_loader.get('cisco.ios.ios', class_only=True).terminal_stderr_re
    first: list[Mapping[str, str]] = list(own) or [{'pattern': outside_descriptions(pattern)} for pattern in stock]
    return first + [{'pattern': pattern} for pattern in MORE]


class FilterModule:
    def filters(self) -> dict[str, Callable[..., object]]:
        return {'mtrgen_ios_errors': ios_errors}
