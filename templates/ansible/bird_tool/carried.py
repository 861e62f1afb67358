"""Whether the high table holds the routes that are carried into it."""
from __future__ import annotations

import ipaddress
import re
import socket
import time

from .daemon import Daemon
from .edit import Editor
from .kernel import Kernel
from .syntax import HIGH, block_span
from .system import Refusal, need, run


def listeners(text: str) -> set[tuple[str, str]]:
    block = block_span(text, 'routes')
    return set(re.findall(r'\blocal ([\d.]+) port (\d+)', block[0])) if block else set()


def check_ports(before: str, after: str) -> None:
    for address, port in listeners(after) - listeners(before):
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((address, int(port)))
            except OSError as cause:
                raise Refusal(f'BIRD could not listen on {address} port {port} ({cause.strerror}). '
                              'Free the port, or choose another in bird/routes.hbs') from None


def idle_protocols(daemon: Daemon, text: str) -> list[str]:
    block = block_span(text, 'routes')
    running = {name for name, _, state in daemon.protocols() if state == 'up'}
    return [name for name in re.findall(r'^protocol \w+ (\w+)', block[0] if block else '', re.M) if name not in running]


def kernel_routes(table: str) -> list[tuple[str, str]]:
    """Each route's prefix, and the rest of its line. A default route hides nothing, and is left out."""
    rows = re.findall(r'^(?:[a-z]+ )?(\d[\d./]+) (.*)', run('ip', '-o', 'route', 'show', 'table', table, check=False), re.M)
    return [(prefix if '/' in prefix else prefix + '/32', rest) for prefix, rest in rows]


def unannounced(daemon: Daemon, text: str) -> set[str]:
    """What the operator's instance announces as external routes, and the high one should but does not."""
    if not any(channel.select('export', 'filter') for channel in Editor(text, {}).protocol('high').select('ipv4')):
        return set()
    table = need(re.search(r'protocol pipe \w+ {\s*table (\S+);', text), 'the routes block has no pipe')[1]
    others = [name for name, kind, _ in daemon.protocols(table) if kind == 'OSPF']
    low = {prefix for name in others for prefix in daemon.prefixes('export', f"'{name}'")}
    return low - daemon.prefixes('export', HIGH)


def routes_differ(before: str, after: str) -> bool:
    """Whether a change bears on what the high table holds, or starts to use it. New costs alone do not."""
    def essence(text: str) -> list[object]:
        blocks = [block_span(text, name) for name in ('topology', 'routes')]
        return [found and re.sub(r'cost \d+;', '', found[0]) for found in blocks]
    old, new = Kernel(before), Kernel(after)
    return new.carries and (new.classifies > old.classifies or essence(before) != essence(after))


def check_hidden(main: list[tuple[str, str]], high: set[str]) -> None:
    for prefix in (prefix for prefix, rest in main if 'proto bird' not in rest and prefix not in high):
        network = ipaddress.ip_network(prefix)
        covering = [str(network.supernet(new_prefix=length)) for length in range(1, network.prefixlen)]
        need(high.isdisjoint(covering), f'BIRD does not know the kernel route {prefix}, and a shorter route in the high table '
             'would hide it. Move it to a static protocol, or give your kernel protocol "learn" and "import all"')


def await_routes(daemon: Daemon, text: str, seconds: float) -> None:
    """A live BGP table is never at rest, so a route is late only if two readings in a row lack it."""
    table = need(Kernel(text).table, 'no ip rule leads to the high table')
    deadline = time.monotonic() + seconds
    daemon.await_idle()
    while True:
        idle = idle_protocols(daemon, text)
        if not idle:
            break
        need(time.monotonic() < deadline, f'{", ".join(idle)} did not come up. The router peers with itself: '
             'let its firewall accept TCP on the interface lo')
        time.sleep(0.2)
    earlier: set[str] | None = None
    while True:
        main, high = kernel_routes('main'), kernel_routes(table)
        held = {prefix for prefix, _ in high}
        connected = {prefix for prefix, rest in main if 'proto kernel' in rest}
        lacking = {prefix for prefix, rest in main if 'proto bird' in rest} - held | unannounced(daemon, text) - connected
        lacking |= {prefix for prefix, rest in high if f'realm {table}' in rest}
        late = lacking if earlier is None else lacking & earlier
        if not late:
            return check_hidden(main, held)
        need(time.monotonic() < deadline, f'the high topology still lacks {len(late)} routes, such as {min(late)}. '
             'A large table may need a longer --wait (mtrgen_bird_wait)')
        earlier = lacking
        time.sleep(0.5)
