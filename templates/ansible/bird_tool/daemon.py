"""The running BIRD, and how it differs from its files."""
from __future__ import annotations

import re
import time
from datetime import datetime

from .syntax import Statement
from .system import Refusal, need, run

# A row of a reply starts with its code, or with spaces if that is the last row's.
ROW = r'^(?:\d{4}-| +)'
ZONE_STEP = 900


class Daemon:
    def __init__(self, control: str | None) -> None:
        self.control = control

    def birdc(self, *words: str, check: bool = True) -> str:
        return run('birdc', '-v', *(['-s', self.control] if self.control else []), *words, check=check)

    def answers(self) -> bool:
        return '0001 BIRD' in self.birdc('show', 'status', check=False)

    def protocols(self, table: str | None = None) -> list[tuple[str, str, str]]:
        """Name, type and state."""
        row = ROW + rf'(\S+)\s+(\S+)\s+{re.escape(table) if table else "[^ ]+"}\s+(up|start|stop|flush|down)\b'
        return re.findall(row, self.birdc('show', 'protocols'), re.M)

    def neighbours(self, name: str) -> set[tuple[str, str]]:
        """Router ID and interface. On a LAN most stay at 2-Way, which counts once the designated router is adjacent."""
        table = self.birdc('show', 'ospf', 'neighbors', name)
        rows = re.findall(ROW + r'(\d[\d.]+)\s+\d+\s+(Full|2-Way)\S*\s+\S+\s+(\S+)', table, re.M)
        adjacent = {link for _, state, link in rows if state == 'Full'}
        return {(router, link) for router, _, link in rows if link in adjacent}

    def prefixes(self, *query: str) -> set[str]:
        return set(re.findall(ROW + r'?(\d+(?:\.\d+){3}/\d+) ', self.birdc('show', 'route', *query), re.M))

    def timer_runs(self) -> bool:
        """Whether BIRD will go back to its last config unless this one is confirmed."""
        return bool(re.search(r'^0022[ -]', self.birdc('configure', 'status', check=False), re.M))

    def await_idle(self) -> None:
        deadline = time.monotonic() + 60
        while re.search(r'^000[45][ -]', self.birdc('configure', 'status', check=False), re.M):
            need(time.monotonic() < deadline, 'BIRD is still busy with a reconfiguration')
            time.sleep(0.1)

    def reload(self, timeout: int) -> None:
        # The reply's code decides. 0003 to 0005 are: done, in progress and queued.
        reply = self.birdc('configure', 'timeout', str(timeout), check=False)
        reason = reply.strip().rpartition('\n')[2] or 'no answer'
        need(re.search(r'^000[345] ', reply, re.M), f'BIRD did not take the config: {reason}')

    def loaded(self) -> float:
        """The latest moment at which BIRD can have read the config that it runs. An undo takes it back to the earlier one's."""
        status = self.birdc('show', 'status')
        now, _ = moment(status, 'Current server time is')
        loaded, precision = moment(status, 'Last reconfiguration on')
        # BIRD's time zone may not be this program's.
        return loaded + precision + round((time.time() - now) / ZONE_STEP) * ZONE_STEP

    def switched_by_hand(self, config: Statement) -> list[str]:
        """A reload puts every protocol back as the config has it, even `configure soft`."""
        disabled = disabled_protocols(config)
        for patience in range(4, -1, -1):
            wrong = [name for name, _, state in self.protocols() if (state not in ('up', 'start')) != (name in disabled)]
            if not wrong or not patience:
                break
            # A protocol that restarts passes through these states too.
            time.sleep(0.25)
        return [f'protocol {name} was enabled by hand, and a reload would stop it. Take "disabled" out of its config, '
                'and run "birdc configure"' if name in disabled else
                f'protocol {name} was disabled by hand or after an error, and a reload would start it. Enable it, or '
                'put "disabled yes;" in its config and run "birdc configure"' for name in wrong]


def moment(status: str, label: str) -> tuple[float, float]:
    """A time in `show status`, and how much may have been cut off it."""
    found = re.search(label + r' (?:(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)|(\d{9,}))(\.\d{3,})?', status)
    if not found:
        raise Refusal('BIRD does not show when it read its config. Set "timeformat base iso long ms;" and run "birdc configure"')
    whole = int(found[3]) if found[3] else datetime.fromisoformat(f'{found[1]} {found[2]}').timestamp()
    return whole + float(found[4] or 0), 0.002 if found[4] else 1


def disabled_protocols(config: Statement) -> set[str]:
    """By the names that BIRD shows. It numbers those that have none by their type, and skips names that are taken."""
    off: dict[str, bool] = {}
    for block in config.body or []:
        if block.words[:1] not in (['protocol'], ['template']) or len(block.words) < 2:
            continue
        words = [word.strip("'") for word in block.words[2:]]
        template = words[-1] if words[-2:-1] == ['from'] else ''
        given = [word for word in (words[:-2] if template else words) if word not in ('v2', 'v3', 'ng')]
        numbered = (f'{block.words[1]}{number}' for number in range(1, len(off) + 2))
        name = given[0] if given else next(name for name in numbered if name not in off)
        off[name] = block.on('disabled') if block.setting('disabled') else off.get(template, False)
    return {name for name in off if off[name]}
