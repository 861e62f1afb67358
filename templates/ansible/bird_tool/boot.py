"""Keeps a router that starts out of the high topology until it has its BGP routes. Its neighbours go round it meanwhile."""
from __future__ import annotations

import contextlib
import fnmatch
import os
import re
import time

from .carried import await_routes, listeners
from .daemon import Daemon
from .system import read, run

HOLD = 'ip MTRGEN_hold'
# The kernel ends the hold after this many seconds, should this program be killed.
MAX_HOLD = 600
# Once one iBGP session is up, the others get this long.
SESSION_PATIENCE = 60


def hold_high(text: str) -> None:
    """It still sends hellos, which name no neighbour, so any adjacency from before the restart ends at once."""
    runs_ospf = re.search(r'^ *\d+: \w+:0059 ', read('/proc/net/raw'), re.M)
    instance = re.search(r'\bMTRGEN_high\b.*?\binstance id (\d+)', text, re.S)
    if runs_ospf or not instance or not listeners(text):
        return
    # RFC 6549 §2: the instance ID is byte 14 of the OSPF header.
    run('nft', '-f', '-', stdin=f'''add table {HOLD}
delete table {HOLD}
add table {HOLD}
add set {HOLD} held {{ type inet_proto; flags timeout; elements = {{ 89 timeout {MAX_HOLD}s }}; }}
add chain {HOLD} input {{ type filter hook input priority -1000; }}
add rule {HOLD} input ip protocol @held @th,112,8 {instance[1]} drop
''')


def is_held() -> bool:
    return f'table {HOLD}\n' in run('nft', 'list', 'tables', check=False)


def await_ibgp(daemon: Daemon, text: str, config: str) -> None:
    """BIRD does not show the end of a neighbour's routes, so this waits for the table to stop growing."""
    skipped = ['MTRGEN_*', *re.findall(r'^  if proto ~ "(.*)" then return false;', text, re.M)]
    deadline, counts = time.monotonic() + MAX_HOLD, [0]
    first_up: float | None = None
    while time.monotonic() < deadline and os.path.exists(config):
        time.sleep(1)
        if not daemon.answers():
            continue
        states = [state == 'up' for name, kind, state in daemon.protocols()
                  if kind == 'BGP' and not any(fnmatch.fnmatchcase(name, pattern) for pattern in skipped)]
        first_up = first_up or (time.monotonic() if any(states) else None)
        if all(states) or first_up and time.monotonic() > first_up + SESSION_PATIENCE:
            counts.append(sum(map(int, re.findall(r'(\d+) of \d+ routes', daemon.birdc('show', 'route', 'count')))))
            if len(counts) > 2 and counts[-1] <= counts[-2] * 1.001:
                return await_routes(daemon, text, deadline - time.monotonic())


def release_high(daemon: Daemon, text: str, config: str) -> None:
    """A kill leaves the hold in place, for the next `restore` to see to."""
    with contextlib.suppress(Exception):
        await_ibgp(daemon, text, config)
    run('nft', 'delete', 'table', *HOLD.split(), check=False)
