"""What the #nft, #tc, #ip and #sysctl lines describe. None of them passes through a shell."""
from __future__ import annotations

import json
import os
import re

from .syntax import BLOCKS, block_span
from .system import Json, addresses, ask, need, read, run

TABLE = 'ip MTRGEN'


class Kernel:
    def __init__(self, text: str) -> None:
        blocks = ''.join(found[0] for found in (block_span(text, name) for name in BLOCKS) if found)

        def lines(start: str) -> list[str]:
            return re.findall(rf'^#(?={start} )\w+ (.*\S)', blocks, re.M)
        self.nft = lines('nft')
        self.sysctls = dict(line.split('=', 1) for line in lines('sysctl'))
        self.rules = [line.split()[2:] for line in lines('ip rule add')]
        self.table = next((after(rule, 'lookup') for rule in self.rules if after(rule, 'lookup') != 'main'), None)
        self.addresses = [line.split()[2:] for line in lines('ip address replace')]
        self.links = [line.split() for line in lines('ip link set')]
        self.queues: dict[str, list[str]] = {}
        for line in lines('tc'):
            self.queues.setdefault(after(line.split(), 'dev'), []).append(line)
        self.topology = bool(block_span(text, 'topology'))
        self.carries = bool(block_span(text, 'routes'))
        self.classifies = bool(block_span(text, 'classifier'))

    def nft_script(self) -> str:
        # One transaction, so that no packet meets half a table. Adding first makes the deletion always valid.
        return '\n'.join([f'add table {TABLE}', f'delete table {TABLE}', *self.nft, ''])


def after(words: list[str], key: str) -> str:
    return words[words.index(key) + 1]


def sysctl_path(key: str) -> str:
    need(re.fullmatch(r'net(\.\w+)+', key), f'{key} is no network setting')
    return '/proc/sys/' + key.replace('.', '/')


def root_qdisc(name: str) -> Json:
    return next((q for q in ask('tc', 'qdisc', 'show') if q.get('root') and q['dev'] == name), {'handle': '0:'})


def has_queue(name: str, lines: list[str]) -> bool:
    return str(root_qdisc(name)['handle']) == after(lines[0].split(), 'handle')


def is_strict(name: str) -> bool:
    paths = [f'/proc/sys/net/ipv4/conf/{scope}/rp_filter' for scope in ('all', name)]
    return max(int(read(path)) for path in paths if os.path.exists(path)) == 1


def has_rule(rule: list[str]) -> bool:
    # `ip rule show` takes no suppressor, and the priority tells the rules apart.
    return bool(run('ip', 'rule', 'show', *rule[:rule.index('lookup') + 2]).strip())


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
        bit, priority = int(after(rule, 'fwmark').split('/')[0], 0), int(after(rule, 'priority'))
        own = [(int(after(kept, 'priority')), hex(bit)) for kept in old.rules]
        for other in ask('ip', '-N', 'rule'):
            if (other['priority'], other.get('fwmark')) in own or own and other.get('table') == old.table:
                continue
            where = f'your ip rule {other["priority"]}'
            need('fwmark' not in other or not int(other.get('fwmask', '0xffffffff'), 0) & bit,
                 f'{where} tests fwmark bit {bit:#x}, which mtrgen sets. Give it a mask that leaves the bit out')
            need(other.get('table') != new.table, f'{where} uses table {new.table}, which mtrgen needs')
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
