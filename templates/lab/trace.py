"""Traces UDP flows from the lab's test hosts. Reads a JSON list of probes; prints, for each, the addresses that answered."""
from __future__ import annotations

import json
import select
import socket
import struct
import sys
from typing import Any

IP_PKTINFO, IP_RECVERR = 8, 11
TIME_EXCEEDED = 11
# Where struct sock_extended_err has the ICMP type, and where the sockaddr_in after it has the sender's address.
TYPE_AT, SENDER_AT = 5, 20
TRIES = 3
# Past this many silent hops in all, the network is plainly broken, and nothing more is waited for at length.
PATIENT_FOR = 10
silences = 0


def hop(probe: dict[str, Any], ttl: int) -> tuple[str | None, bool]:
    global silences
    # The socket is not bound to the device, because each router answers by its own.
    leave_by = struct.pack('I4s4x', socket.if_nametoindex(probe['device']), socket.inet_aton(probe['source']))
    for _ in range(TRIES if silences < PATIENT_FOR else 1):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
            for option, value in ((IP_RECVERR, 1), (socket.IP_TOS, probe['dscp'] << 2), (socket.IP_TTL, ttl)):
                sender.setsockopt(socket.IPPROTO_IP, option, value)
            # The same ports at every hop keep the packets on one of the equal-cost paths.
            sender.bind((probe['source'], probe['port']))
            sender.sendmsg([b'mtrgen'], [(socket.IPPROTO_IP, IP_PKTINFO, leave_by)], 0, (probe['destination'], 33434))
            if select.select([sender], [], [], 1 if silences < PATIENT_FOR else 0.02)[0]:
                report = sender.recvmsg(0, 512, socket.MSG_ERRQUEUE)[1][0][2]
                return socket.inet_ntoa(report[SENDER_AT:SENDER_AT + 4]), report[TYPE_AT] == TIME_EXCEEDED
    silences += 1
    return None, False


def trace(probe: dict[str, Any]) -> list[str]:
    answers: list[str] = []
    for ttl in range(1, 256):
        address, goes_on = hop(probe, ttl)
        repeated = address in answers
        if address:
            answers.append(address)
        if repeated or not goes_on:
            break
    return answers


json.dump([trace(probe) for probe in json.load(sys.stdin)], sys.stdout)
