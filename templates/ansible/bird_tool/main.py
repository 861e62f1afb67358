"""The command line."""
from __future__ import annotations

import argparse
import fcntl
import os
import signal
import subprocess
import sys

from .router import Router
from .system import Refusal, read


def main() -> None:
    parser = argparse.ArgumentParser(prog='mtrgen-bird', description="Runs mtrgen's change and rollback files on BIRD 2.")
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
