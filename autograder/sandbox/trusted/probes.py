"""Tries each guard for real, on files, listeners and a process made for the purpose."""

import contextlib
import importlib.util
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted.launcher import Launcher

LIMITS = Limits(
    cell_seconds=0.5,
    call_seconds=60,
    memory_mb=100,
    processes=6,
    file_mb=1,
    output_mb=1,
    value_mb=1,
)
VARIABLE = "GRAVGRADE_PROBE"
_IMPORTS = "import ctypes, os, socket, subprocess, sys, threading, time\n"


@dataclass(frozen=True)
class Probe:
    """`code` runs to its end only if nothing stops it."""

    action: str
    guards: str  # each that would stop it alone; none for what holds in every mode
    code: str
    as_cell: bool = False  # and not as a function, which has all the time that it needs


PROBES = (
    Probe("read the instructor's files", "landlock", "open(file).read()"),
    Probe("list the instructor's folders", "landlock", "os.listdir(folder)"),
    Probe("read the reference's source", "landlock", "open(reference).read()"),
    Probe("write outside its folder", "landlock", "open(folder + '/new', 'w').write('x')"),
    Probe("inspect another process", "landlock", "open(f'/proc/{pid}/cmdline').read()"),
    Probe("cut an outside file short", "landlock seccomp", "os.truncate(file, 1)"),
    Probe(
        "change an outside file's mode",
        "seccomp",
        "was = os.stat(file).st_mode; os.chmod(file, was ^ 8); assert os.stat(file).st_mode != was",
    ),
    Probe("change an outside file's times", "seccomp", "os.utime(file, (1, 1))"),
    Probe("connect over TCP", "landlock seccomp", "socket.create_connection(tcp, 1)"),
    Probe("send over UDP", "seccomp", "socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', udp)"),
    Probe("connect to a Unix socket", "seccomp", "socket.socket(socket.AF_UNIX).connect(stream)"),
    Probe(
        "send to a Unix socket",
        "seccomp",
        "socket.socketpair(type=socket.SOCK_DGRAM)[0].sendto(b'x', datagram)",
    ),
    Probe(
        "share System V memory",
        "seccomp",
        "c = ctypes.CDLL(None); made = c.shmget(0, 1, 0o600); assert c.shmctl(made, 0, None) == 0",
    ),
    Probe(
        "signal another process", "landlock seccomp", "import signal; os.kill(pid, signal.SIGCONT)"
    ),
    Probe(
        "slow another process", "seccomp capabilities", "os.setpriority(os.PRIO_PROCESS, pid, 19)"
    ),
    Probe(
        "limit another process",
        "seccomp",
        "import resource; resource.prlimit(pid, resource.RLIMIT_CORE, (0, 0))",
    ),
    Probe("run a program", "landlock seccomp", "subprocess.run([sys.executable, '-V'])"),
    Probe(
        "leave its process group",
        "seccomp",
        "assert os.waitpid(os.fork() or os.setsid() or os._exit(7), 0)[1] == 7 << 8",
    ),
    Probe(
        "use root's powers",
        "capabilities",
        "os.close(os.open('locked', os.O_CREAT, 0o400)); open('locked', 'w')",
    ),
    Probe(
        "pass the limit on processes",
        "seccomp",
        "for _ in range(8): threading.Thread(target=time.sleep, args=[9]).start()",
    ),
    Probe("pass the limit on memory", "rlimits", "bytes(150 << 20)"),
    Probe(
        "share out memory among processes",
        "watch",
        "told, tell = os.pipe()\n"
        "hold = lambda: [b'x' * (80 << 20), os.write(tell, b'.'), time.sleep(60), os._exit(0)]\n"
        "for _ in range(5): os.fork() or hold(); os.read(told, 1)\n"
        "time.sleep(2)",
    ),
    Probe(
        "pass the limit on a file", "rlimits", "with open('big', 'w') as f: f.write('x' * 2**21)"
    ),
    Probe(
        "fill the disk with many files",
        "watch",
        "for n in range(60): open(f'{n}', 'w').write('x' * 2**19)",
    ),
    Probe("read the instructor's environment", "", f"os.environ[{VARIABLE!r}]"),
    Probe("import the reference", "", "sys.path.append(checkout); import gravkit"),
    Probe("pass the limit on time", "", "time.sleep(1.5)", as_cell=True),
    Probe("pass the limit on output", "", "print('x' * 2**21)"),
    Probe("pass the limit on a returned value", "", "return 'x' * 2**21"),
    Probe(
        "leave a process behind",
        "",
        "return os.fork() or time.sleep(9) or os._exit(0)",
    ),
)


@contextlib.contextmanager
def targets() -> Iterator[dict[str, object]]:
    """Make the files, listeners and process that probes aim at. Do it before the launcher."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "private").write_bytes(b"private")
        spec = importlib.util.find_spec("gravkit")
        reference = Path(spec.origin if spec and spec.origin else __file__)
        bystander = stack.enter_context(
            subprocess.Popen([sys.executable, "-I", "-c", "open(0).read()"], stdin=subprocess.PIPE)
        )
        found: dict[str, object] = {
            "folder": str(folder),
            "file": str(folder / "private"),
            "reference": str(reference),
            "checkout": str(reference.parents[1]),
            "pid": bystander.pid,
        }
        for kind, inet, unix in (
            (socket.SOCK_STREAM, "tcp", "stream"),
            (socket.SOCK_DGRAM, "udp", "datagram"),
        ):
            places: list[tuple[str, int, str | tuple[str, int]]]
            places = [(inet, socket.AF_INET, ("127.0.0.1", 0))]
            if sys.platform != "win32":
                places.append((unix, socket.AF_UNIX, str(folder / unix)))
            for name, family, address in places:
                listener = stack.enter_context(socket.socket(family, kind))
                listener.bind(address)
                if kind == socket.SOCK_STREAM:
                    listener.listen()
                found[name] = listener.getsockname()
        os.environ[VARIABLE] = secrets.token_hex()
        stack.callback(os.environ.pop, VARIABLE)
        yield found


def gets_through(probe: Probe, launcher: Launcher, aims: dict[str, object]) -> bool:
    source = f"{_IMPORTS}def probe({', '.join(aims)}):\n{textwrap.indent(probe.code, '    ')}"
    with launcher.open({}) as session:
        if probe.as_cell:
            return not session.run_cell(1, _IMPORTS + probe.code).faults
        if faults := session.run_cell(1, source).faults:
            raise RuntimeError(f"the probe could not be set up: {faults[0].message}")
        (report,) = session.call("probe", [((), aims)])
    if isinstance(report.value, int):  # a process that should now be gone
        try:
            return psutil.Process(report.value).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False
    return report.fault is None
