"""Changes to a router's files, its BIRD and its kernel, which hold together or are undone together."""
from __future__ import annotations

import fcntl
import json
import os
import time
from typing import Callable

from .boot import hold_high, is_held, release_high
from .carried import await_routes, check_ports, routes_differ
from .daemon import Daemon
from .edit import Editor, edit, entries, patterns
from .files import Files
from .kernel import Kernel, check_kernel, set_kernel
from .syntax import HIGH, parse
from .system import Json, Refusal, need, read

# Seconds until BIRD undoes a change that this program was to confirm itself, should it be killed first.
OWN_TIMEOUT = 300


class Router:
    def __init__(self, config: str, control: str | None) -> None:
        self.files, self.daemon = Files(config), Daemon(control)
        self.handle = os.open(self.files.folder, os.O_RDONLY)

    def lock(self) -> None:
        fcntl.flock(self.handle, fcntl.LOCK_EX)

    def config(self) -> str:
        return self.files.expand(self.files.config)

    def unconfirmed(self) -> Json | None:
        """What mtrgen.conf was before a change that still awaits confirmation."""
        return dict(json.loads(read(self.files.unconfirmed))) if os.path.exists(self.files.unconfirmed) else None

    def obstacles(self) -> list[str]:
        """What a reload would change besides mtrgen's edit."""
        if not self.daemon.answers():
            return ['BIRD does not answer birdc. Start it, or name its socket']
        found: list[str] = []
        try:
            self.daemon.await_idle()
            if self.daemon.timer_runs() and not self.unconfirmed():
                return ['a "configure timeout" of someone else\'s is running. Have it confirmed or undone']
            # These come first, since the advice for the others is a reload, which would reverse them.
            found += self.daemon.switched_by_hand(parse(self.config()))
            edited = ', '.join(self.files.changed_since(self.daemon.loaded()))
            need(not edited, f'{edited} changed after BIRD read its config, and a reload would load that too. '
                 'Check the edit or take it back, and run "birdc configure"')
        except Refusal as cause:
            found.append(str(cause))
        return found

    def check_reload(self) -> None:
        found = self.obstacles()
        need(not found, '; '.join(found))

    def await_high(self, editor: Editor, seconds: float) -> None:
        """Marked traffic may enter the high instance only once it has the adjacencies that the low one has."""
        links = {patterns(entry)[0][1] for entry in entries(editor.protocol('high')) if not entry.on('stub')}
        protocols = [name for name, kind, _ in self.daemon.protocols() if kind == 'OSPF']
        deadline = time.monotonic() + seconds
        while True:
            low = {row for name in protocols if name != HIGH for row in self.daemon.neighbours(name)}
            lacking = sorted({link for _, link in low - self.daemon.neighbours(HIGH)} & links)
            if not lacking:
                return
            need(time.monotonic() < deadline, f'the high instance has no adjacency on {", ".join(lacking)}')
            time.sleep(0.5)

    def set_kernel(self, old: Kernel, new: Kernel) -> None:
        found = json.loads(read(self.files.found)) if os.path.exists(self.files.found) else {}
        try:
            set_kernel(old, new, found)
        finally:
            if found:
                self.files.write(self.files.found, json.dumps(found))
            elif os.path.exists(self.files.found):
                os.unlink(self.files.found)

    def apply(self, commands: str, check_only: bool, wait: float, timeout: int | None, comment: str) -> None:
        files = self.files
        main = read(files.config)
        need(files.own_include(main), f'{files.config} does not include {files.owned}. Run "mtrgen-bird adopt" once')
        defines = {d.words[1]: d.words[-1] for d in parse(self.config()).select('define')}
        before = read(files.owned)
        text = edit(before, commands, defines)
        old, new = Kernel(before), Kernel(text)
        if new.classifies and not old.classifies and not check_only:
            self.await_high(Editor(text, defines), wait)
        self.check_reload()
        files.check_bird(main, text)
        check_kernel(old, new)
        check_ports(before, text)
        if check_only or text == before:
            return
        modified, loaded = os.stat(files.owned).st_mtime, self.daemon.loaded()
        # Only the time at which BIRD read it will tell the new config from this one. Files are dated by a coarse clock.
        time.sleep(min(2, max(0, loaded + 0.02 - time.time())))
        record = {'text': before, 'modified': modified, 'between': (loaded + time.time()) / 2, 'new': text, 'comment': comment}
        files.write(files.owned + '.previous', before)
        files.write(files.owned, text)
        reloaded = False
        try:
            self.daemon.reload(timeout or OWN_TIMEOUT + int(wait))
            reloaded = True
            files.write(files.unconfirmed, json.dumps(record))
            self.set_kernel(old, new)
            if routes_differ(before, text):
                await_routes(self.daemon, text, wait)
        except BaseException:
            if reloaded:
                self.daemon.birdc('configure', 'undo', check=False)
                self.forget()
            self.put_back(record)
            raise
        if timeout:
            self.in_background(self.watch)
        else:
            self.confirm()

    def put_back(self, record: Json) -> None:
        found = read(self.files.owned)
        if found != record['new']:
            # Someone has edited it since, and that must not be lost.
            self.files.write(self.files.owned + '.undone', found)
        self.files.write(self.files.owned, record['text'], record['modified'])
        self.set_kernel(Kernel(record['new']), Kernel(record['text']))

    def forget(self) -> None:
        if os.path.exists(self.files.unconfirmed):
            os.unlink(self.files.unconfirmed)

    def follow_undo(self) -> bool:
        """BIRD undoes only its own config. Once its timer has ended, the file and the kernel go the way that it went."""
        record = self.unconfirmed()
        if not record or self.daemon.timer_runs() or not self.daemon.answers():
            return False
        self.daemon.await_idle()
        undone: bool = self.daemon.loaded() < record['between']
        if undone:
            self.put_back(record)
        self.forget()
        return undone

    def in_background(self, job: Callable[[], None]) -> None:
        """Leaves a process behind that outlives the session, and ends with the job."""
        if os.fork():
            return
        try:
            os.setsid()
            for stream in range(3):
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            # The lock belongs to the open folder, which the parent shares.
            os.close(self.handle)
            self.handle = os.open(self.files.folder, os.O_RDONLY)
            job()
        finally:
            os._exit(0)

    def watch(self) -> None:
        while os.path.exists(self.files.unconfirmed) and self.daemon.timer_runs():
            time.sleep(1)
        self.lock()
        self.follow_undo()

    def confirm(self) -> None:
        if self.unconfirmed():
            self.daemon.birdc('configure', 'confirm')
            need(not self.follow_undo(), 'BIRD undid the change before it was confirmed')

    def await_unconfirmed(self, wait: float) -> None:
        """The other routers' part of the stage has arrived since this one's was applied."""
        record = self.unconfirmed()
        if record and self.daemon.timer_runs() and routes_differ(record['text'], record['new']):
            await_routes(self.daemon, record['new'], wait)

    def adopt(self) -> bool:
        """BIRD gets the same config again, so that the edit is not taken for someone's that is still to be loaded."""
        if self.files.own_include(read(self.files.config)):
            return False
        running = self.daemon.answers()
        if running:
            self.check_reload()
        self.files.adopt()
        if running:
            self.daemon.reload(OWN_TIMEOUT)
            self.daemon.birdc('configure', 'confirm')
        return True

    def restore(self) -> None:
        text = self.config()
        kernel = Kernel(text)
        hold_high(text)
        # First, since the rest fails if a queue's interface is gone.
        if kernel.carries and is_held():
            self.in_background(lambda: release_high(self.daemon, text, self.files.config))
        self.set_kernel(kernel, kernel)
