"""Puts a question to ../rollout.mjs, which makes every decision, and gives its answer as the task's result.

The configs hold secrets. They go from the routers' variables to the script's standard input, and are never part of the
task's arguments or result.
"""
from __future__ import annotations

import json
import os
import subprocess
from collections.abc import Mapping
from typing import Any

from ansible.plugins.action import ActionBase

SCRIPT = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), 'rollout.mjs')
READING = ('failed', 'unreachable', 'msg', 'stderr', 'module_stderr', 'stdout', 'xml')
NO_ANSWER = 'rollout.mjs did not run. It needs Node.js 20 or later on this machine; mtrgen_node can give its path.'


def plain(value: Any) -> Any:
    """From ansible-core 2.19 on, variables are lazy containers, which only iteration resolves."""
    if isinstance(value, Mapping):
        return {key: plain(value[key]) for key in value}
    return [plain(item) for item in value] if isinstance(value, (list, tuple)) else value


def request_of(args: Mapping[str, Any], variables: Mapping[str, Any]) -> dict[str, Any]:
    def reading(router: str) -> dict[str, Any]:
        host = variables['hostvars'][router]
        result = host['mtrgen_reading']
        return {
            **{key: result[key] for key in READING if key in result},
            'status': host.get('mtrgen_status', {}).get('stdout'),
            'revertMinutes': host.get('ansible_ios_commit_confirm_timeout', os.environ.get('ANSIBLE_IOS_COMMIT_CONFIRM_TIMEOUT')),
        }

    first = args['question'] == 'start'
    return {
        **{key: args.get(key) for key in ('question', 'job', 'wait', 'confirm', 'announced')},
        'announceWait': args.get('announce_wait'),
        'bgpWait': args.get('bgp_wait'),
        'wave': int(args['wave']) if 'wave' in args else None,
        'leaveOut': args.get('leave_out', []),
        'backupFolder': args.get('backup_folder'),
        'stateFolder': args.get('state_folder'),
        'workingFolder': os.environ.get('PWD', os.getcwd()),
        'dryRun': variables['ansible_check_mode'],
        'inventory': variables['groups']['all'] if first else [],
        'selected': variables['ansible_play_hosts'],
        'state': None if first else variables['mtrgen_answer']['state'],
        'readings': [[router, reading(router)] for router in args['read']],
    }


class ActionModule(ActionBase):  # type: ignore[misc]
    def run(self, tmp: None = None, task_vars: Any = None) -> dict[str, Any]:
        super().run(tmp, task_vars)
        args = self._task.args
        request = json.dumps(plain(request_of(args, task_vars)), default=str).encode()
        try:
            # What a crash prints may quote a config, so it is dropped.
            done = subprocess.run([args['node'], SCRIPT], input=request, capture_output=True, check=True)
            answer: dict[str, Any] = json.loads(done.stdout)
        except (OSError, ValueError, subprocess.CalledProcessError):
            answer = {'stop': True, 'say': [NO_ANSWER]}
        if answer['say']:
            self._display.display('\n'.join(answer['say']), color='red' if answer['stop'] else None)
        return {'failed': True, 'msg': answer['say'][0]} if answer['stop'] else answer
