"""Refusals, files and other programs."""
from __future__ import annotations

import json
import subprocess
from typing import Any, Dict, TypeVar

T = TypeVar('T')
Json = Dict[str, Any]


class Refusal(Exception):
    pass


def need(value: T | None, message: str) -> T:
    if not value:
        raise Refusal(message)
    return value


def run(*command: str, stdin: str | None = None, check: bool = True) -> str:
    result = subprocess.run(command, input=stdin, capture_output=True, text=True, errors='replace', timeout=120)
    need(not (check and result.returncode), f'{" ".join(command)}: {(result.stderr or result.stdout).strip()}')
    return result.stdout


def ask(*command: str) -> list[Json]:
    return list(json.loads(run(command[0], '-j', *command[1:]) or '[]'))


def addresses(link: Json) -> list[str]:
    return [f'{a["local"]}/{a["prefixlen"]}' for a in link.get('addr_info', [])
            if a.get('family') == 'inet' and not a['local'].startswith('127.')]


def read(path: str) -> str:
    with open(path, encoding='latin-1', newline='') as file:
        return file.read()
