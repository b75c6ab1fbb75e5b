"""seccomp: the system calls that computing needs, and none that reach outside the process.

This closes what Landlock leaves open: sockets, System V IPC, io_uring, a file's mode, owner,
times and attributes, other processes' limits and priorities, and leaving the process group.
"""

import ctypes
import errno
import fcntl
import os
import socket
import struct
import tempfile
import termios

import pyseccomp as seccomp
from pyseccomp import EQ, MASKED_EQ, Arg

_ALLOWED = """
    read readv pread64 preadv preadv2 write writev pwrite64 pwritev pwritev2 lseek close
    close_range dup dup2 dup3 pipe pipe2 sendfile copy_file_range ftruncate fsync fdatasync
    stat lstat fstat newfstatat statx statfs fstatfs access faccessat faccessat2 readlink
    readlinkat getdents getdents64 getcwd chdir fchdir mkdir mkdirat rmdir unlink unlinkat rename
    renameat renameat2 symlink symlinkat umask fadvise64
    brk mmap munmap mremap mprotect madvise msync mincore mbind get_mempolicy membarrier
    poll ppoll select pselect6 epoll_create epoll_create1 epoll_ctl epoll_wait epoll_pwait
    epoll_pwait2 eventfd eventfd2 sendto recvfrom sendmsg recvmsg shutdown getsockname
    getpeername getsockopt
    futex set_robust_list set_tid_address rseq sched_yield sched_getaffinity getcpu wait4 waitid
    exit exit_group restart_syscall rt_sigaction rt_sigprocmask rt_sigreturn rt_sigpending
    rt_sigsuspend rt_sigtimedwait sigaltstack pause alarm getitimer setitimer
    nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday time times getrusage
    getpid getppid gettid getpgrp getuid geteuid getgid getegid getresuid getresgid getgroups
    getrlimit getrandom uname sysinfo
"""
_REFUSED = """
    socket connect bind execve execveat setsid setpgid setpriority truncate link linkat
    chown fchown lchown fchownat utime utimes utimensat futimesat
"""
_IGNORED = "chmod fchmod fchmodat"  # these seem to work, so that shutil.copy does
_SIGNALS = ("kill", "tkill", "tgkill")
_NEW_NAMESPACES = 0x7E020000
_CLONE_PARENT = 0x8000
_SET_MODE_FILTER, _NEW_LISTENER, _CONTINUE = 1, 8, 1
_RECEIVE, _SEND = 0xC0502100, 0xC0182101
_NOTICE = struct.Struct("QIIiIQ6Q")
_libc = ctypes.CDLL(None, use_errno=True)


class _Program(ctypes.Structure):
    _fields_ = (("length", ctypes.c_ushort), ("filter", ctypes.c_char_p))


def _number(name: str) -> int:
    return int(seccomp.resolve_syscall(seccomp.Arch.NATIVE, name))


def available() -> bool:
    """Return whether the kernel has filters. If so, it rejects a null one with EFAULT."""
    _libc.syscall(_number("seccomp"), _SET_MODE_FILTER, 0, None)
    return ctypes.get_errno() == errno.EFAULT


def compile_filter(supervised: bool) -> bytes:
    """Make the filter. If `supervised`, the warm parent approves each fork and signal."""
    rules = seccomp.SyscallFilter(seccomp.ERRNO(errno.ENOSYS))  # libc then tries an older call
    rules.set_attr(seccomp.Attr.ACT_BADARCH, seccomp.KILL_PROCESS)

    def add(action: int, names: str, *conditions: Arg) -> None:
        for name in names.split():
            if _number(name) >= 0:  # this architecture has it
                rules.add_rule(action, name, *conditions)

    add(seccomp.ALLOW, _ALLOWED)
    add(seccomp.ERRNO(errno.EPERM), _REFUSED)
    add(seccomp.ERRNO(0), _IGNORED)
    for name, flags in (("open", 1), ("openat", 2)):
        # Before Linux 6.2, Landlock lets a file that is opened for reading be truncated.
        add(seccomp.ALLOW, name, Arg(flags, MASKED_EQ, os.O_TRUNC, 0))
        for mode in (os.O_WRONLY, os.O_RDWR):
            add(seccomp.ALLOW, name, Arg(flags, MASKED_EQ, os.O_ACCMODE, mode))
    for name in ("DUPFD", "DUPFD_CLOEXEC", "GETFD", "SETFD", "GETFL", "SETFL", "GETLK", "SETLK"):
        add(seccomp.ALLOW, "fcntl", Arg(1, EQ, getattr(fcntl, f"F_{name}")))
    for name in ("TCGETS", "TIOCGWINSZ", "FIONREAD", "FIONBIO", "FIOCLEX", "FIONCLEX"):
        add(seccomp.ALLOW, "ioctl", Arg(1, EQ, getattr(termios, name)))
    # A datagram pair could send to any named socket.
    stream = Arg(1, MASKED_EQ, 0xF, socket.SOCK_STREAM)
    add(seccomp.ALLOW, "socketpair", Arg(0, EQ, socket.AF_UNIX), stream)
    add(seccomp.ALLOW, "prlimit64", Arg(0, EQ, 0))
    asked = seccomp.NOTIFY if supervised else seccomp.ALLOW
    add(asked, "clone", Arg(0, MASKED_EQ, _NEW_NAMESPACES | _CLONE_PARENT, 0))
    add(asked, " ".join(("fork", "vfork", *_SIGNALS)))
    with tempfile.TemporaryFile() as file:
        rules.export_bpf(file)
        file.seek(0)
        return file.read()


def enter(program: bytes, supervised: bool) -> int:
    """Take on the filter. If `supervised`, returns the descriptor on which requests arrive."""
    flags = _NEW_LISTENER if supervised else 0
    compiled = _Program(len(program) // 8, program)
    result: int = _libc.syscall(_number("seccomp"), _SET_MODE_FILTER, flags, ctypes.byref(compiled))
    if result < 0:
        raise OSError(ctypes.get_errno(), "the kernel refused the seccomp filter")
    return result


class Request:
    """A worker's system call, held until it is answered."""

    def __init__(self, listener: int) -> None:
        notice = bytearray(_NOTICE.size)
        fcntl.ioctl(listener, _RECEIVE, notice)
        self._listener = listener
        self._id, _, _, number, _, _, first, *_ = _NOTICE.unpack(notice)
        is_signal = number in map(_number, _SIGNALS)
        self.target = ctypes.c_int(first).value if is_signal else None  # None for a fork or thread

    def answer(self, error: int) -> None:
        """Fail the call with `error`, or let it go on if that is 0."""
        reply = struct.pack("QqiI", self._id, 0, -error, 0 if error else _CONTINUE)
        fcntl.ioctl(self._listener, _SEND, reply)
