"""What the playbooks read from a router."""
from __future__ import annotations

import re
import time

from .carried import idle_protocols, kernel_routes
from .daemon import Daemon
from .kernel import Kernel, is_strict, not_in_force
from .syntax import HIGH
from .system import Json, addresses, ask, read


def routes(daemon: Daemon, kernel: Kernel) -> list[set[str]]:
    """The prefixes of the router's own areas, those of the others, and those of the high instance."""
    low = [daemon.prefixes('where', 'source', '=', source) for source in ('RTS_OSPF', 'RTS_OSPF_IA')]
    high = {prefix for prefix, _ in kernel_routes(kernel.table)} if kernel.table else set()
    # Where routes are carried, the table also has copies of the low instance's.
    return [*low, high & daemon.prefixes('protocol', HIGH) if kernel.carries else high]


def settled_routes(daemon: Daemon, kernel: Kernel) -> list[set[str]]:
    """Gives a new high instance a minute to learn the other routers' loopbacks. Other areas may be unplanned, and get less."""
    own = {address for link in ask('ip', 'address') for address in addresses(link)}
    start = time.monotonic()
    while True:
        near, far, high = routes(daemon, kernel)
        waited = time.monotonic() - start
        awaited = near | far if waited < 10 else near
        if not kernel.topology or waited >= 60 or not any(prefix.endswith('/32') for prefix in awaited - high - own):
            return [near | far, high]
        time.sleep(1)


def backup(daemon: Daemon, config: str) -> str:
    text = re.sub(r'(?m)^#mtrgen interface .*\n', '', config)
    kernel = Kernel(text)
    # The kernel's default qdiscs have the handle 0.
    shaped = {q['dev'] for q in ask('tc', 'qdisc', 'show') if q.get('root') and q['handle'] != '0:'} - set(kernel.queues)
    lines = ['#mtrgen backup'] + [describe(link, shaped) for link in ask('ip', '-d', 'address')]
    missing = not_in_force(kernel)
    if kernel.topology and not re.search(rf'{HIGH}\s+OSPF\s+\S+\s+(up|start)\b', daemon.birdc('show', 'protocols', check=False)):
        missing.append(f'protocol {HIGH}')
    elif kernel.carries:
        missing += [f'protocol {name}' for name in idle_protocols(daemon, text)]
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
    peers = {f'{a["local"]}/{a["prefixlen"]}': f'{a["local"]}/32 peer={a["address"]}/{a["prefixlen"]}'
             for a in link.get('addr_info', []) if 'address' in a}
    return ' '.join(words + [peers.get(address, address) for address in addresses(link)])
