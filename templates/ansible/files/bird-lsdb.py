"""Prints the state of each running OSPF instance, under the command that gave it. The one argument is BIRD's socket, or empty."""

import os
import re
import subprocess
import sys


def birdc(socket: str, command: str) -> str:
    # birdc may be in a folder that only root has on its path.
    env = dict(os.environ, PATH=os.environ.get("PATH", "") + ":/usr/local/sbin:/usr/sbin:/sbin")
    output = subprocess.check_output(["birdc", "-r", *(["-s", socket] if socket else []), command], env=env)
    return output.decode("latin-1")


def main(socket: str) -> None:
    for name in re.findall(r"^(\S+)\s+OSPF\s+\S+\s+up\b", birdc(socket, "show protocols"), re.MULTILINE):
        # A name with a dot or a hyphen needs quotes.
        command = "show ospf state all " + (name if name.isidentifier() else f"'{name}'")
        print(f"bird> {command}\n{birdc(socket, command)}")


if __name__ == "__main__":
    main(sys.argv[1])
