"""An SSH server of our own on loopback, with keys that last as long as it does."""

import os
import shlex
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import pytest

_KEPT = ("GAPSOL_", "XDG_", "HOME", "PYTHONPATH", "OPENBLAS_")


@contextmanager
def _empty_folder():
    """Root's sshd confines its children to this one. Debian makes it only when the system's sshd starts."""
    with ExitStack() as stack:
        with suppress(OSError):
            os.mkdir("/run/sshd", 0o755)
            stack.callback(os.rmdir, "/run/sshd")
        yield


@contextmanager
def loopback_ssh(folder):
    """Yields the server's process id, and a function from a command to the `ssh` command that runs it."""
    sshd = shutil.which("sshd", path=f"{os.defpath}:/usr/sbin:/usr/local/sbin")
    if not (sshd and shutil.which("ssh")):
        pytest.skip("OpenSSH is not installed")
    for name in "host", "user":
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / name], check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (folder / "known").write_text(f"[127.0.0.1]:{port} {(folder / 'host.pub').read_text()}")
    (folder / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nAuthorizedKeysFile {folder}/user.pub\n"
        "PasswordAuthentication no\nKbdInteractiveAuthentication no\nStrictModes no\nPidFile none\n"
    )

    def remote(command):
        kept = [f"{name}={value}" for name, value in os.environ.items() if name.startswith(_KEPT)]
        options = ["-F", "none", "-i", folder / "user", "-o", f"UserKnownHostsFile={folder}/known"]
        options += ["-o", "BatchMode=yes", "-o", "IdentitiesOnly=yes", "-p", str(port)]
        return ["ssh", "-t", *options, "127.0.0.1", shlex.join(["env", *kept, *command])]

    command = [sshd, "-D", "-e", "-f", folder / "config"]
    with _empty_folder(), subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            said = ""
            while "Server listening" not in said:
                said += (line := server.stderr.readline())
                assert line, f"sshd is installed, but does not start: {said}"
            yield server.pid, remote
        finally:
            server.kill()
