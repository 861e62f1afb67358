"""Prints a Linux router's byte counts as a table of counters. The one argument is the router's name."""

import csv
import json
import os
import re
import subprocess
import sys
import time

# The class of mtrgen's queue that holds high-priority traffic.
HIGH_CLASS = re.compile(r"^class htb 4915:20 .*\n Sent (\d+) bytes", re.MULTILINE)


def run(*command: str) -> str:
    # ip and tc may be in a folder that only root has on its path.
    env = dict(os.environ, PATH=os.environ.get("PATH", "") + ":/usr/sbin:/sbin")
    return subprocess.check_output(command, env=env, universal_newlines=True)


def main(router: str) -> None:
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["router", "interface", "class", "time", "in_bytes", "out_bytes"])
    links = json.loads(run("ip", "-json", "-statistics", "-details", "link", "show"))
    now = "%.3f" % time.time()
    for link in links:
        # A bond counts all that its members do.
        if link.get("linkinfo", {}).get("info_slave_kind") in ("bond", "team"):
            continue
        name, counts = link["ifname"], link["stats64"]
        table.writerow([router, name, "", now, counts["rx"]["bytes"], counts["tx"]["bytes"]])
        if link.get("qdisc") == "htb":
            for sent in HIGH_CLASS.findall(run("tc", "-statistics", "class", "show", "dev", name)):
                table.writerow([router, name, "high", now, "", sent])


if __name__ == "__main__":
    main(sys.argv[1])
