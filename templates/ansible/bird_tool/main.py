"""The command line."""
from __future__ import annotations

import argparse
import os
import signal
import subprocess
import sys

from .kernel import Kernel
from .router import Router
from .show import backup, settled_routes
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
    confirm = actions.add_parser('confirm', help='keep a change that was applied with --timeout')
    apply = actions.add_parser('apply', help='run a change or rollback file, whole or not at all')
    apply.add_argument('file', help='- for standard input')
    apply.add_argument('--check', action='store_true', help='make every check, and change nothing')
    for action in (apply, confirm):
        action.add_argument('--wait', type=float, default=120, metavar='SECONDS', help='for adjacencies and carried routes')
    apply.add_argument('--timeout', type=int, metavar='SECONDS', help='undo the change unless it is confirmed by then')
    apply.add_argument('--comment', default='', help='names the change while it is unconfirmed')
    options = parser.parse_args()
    os.environ['PATH'] = os.environ.get('PATH', os.defpath) + ':/usr/local/sbin:/usr/sbin:/sbin'
    # A dropped session must not leave a change half made, and a kill must get as far as undoing it.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    router = Router(options.config, options.socket)
    router.lock()
    if options.action == 'confirm':
        router.await_unconfirmed(options.wait)
        router.confirm()
        return
    # In case the process that was to do this has been killed.
    router.follow_undo()
    if options.action == 'show':
        sys.stdout.buffer.write(backup(router.daemon, router.config()).encode('latin-1'))
        # The playbooks read these. They pass, so they are no part of the backup.
        record = router.unconfirmed()
        notes = [f'obstacle: {text}' for text in router.obstacles()]
        for note in notes + ([f'unconfirmed: {record["comment"]}'] if record else []):
            print(f'mtrgen-bird: {note}', file=sys.stderr)
    elif options.action == 'routes':
        for label, prefixes in zip(('low:', 'high:'), settled_routes(router.daemon, Kernel(router.config()))):
            print(label, *sorted(prefixes))
    elif options.action == 'adopt':
        print('adopted' if router.adopt() else 'already adopted')
    elif options.action == 'restore':
        router.restore()
    else:
        commands = sys.stdin.buffer.read().decode('latin-1') if options.file == '-' else read(options.file)
        router.apply(commands, options.check, options.wait, options.timeout, options.comment)


if __name__ == '__main__':
    try:
        main()
    except (Refusal, OSError, subprocess.TimeoutExpired) as cause:
        sys.exit(f'mtrgen-bird: {cause}')
