"""However the explorer is ended, no process is left. The benchmark times it."""

import os
import re
import signal
import termios
from pathlib import Path

import pytest

from tests.terminal.pty_user import GAPSOL, PtyUser, family, time_to_end
from tests.terminal.sshd import loopback_ssh

BUSY = [*GAPSOL, "--digits", "400", "--code", "1,-1,1"]


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGKILL], ids=lambda s: s.name)
def test_a_signal_in_the_middle_of_a_long_solve(number):
    with PtyUser(BUSY) as user:
        user.until("code 1,-1,1 at")
        processes = family(user.process.pid)
        assert len(processes) == 2
        user.process.send_signal(number)
        if number != signal.SIGKILL:
            assert user.status() == 128 + number
            assert user.echoes and b"\x1b[?1049l" in user.output and b"Traceback" not in user.output
        time_to_end(processes)


def test_a_terminal_that_no_longer_reads_does_not_hold_it():
    with PtyUser(GAPSOL) as user:
        user.until("code 1 at")
        processes = family(user.process.pid)
        os.write(user.master, b"\x1b[C")
        termios.tcflow(user._slave, termios.TCOOFF)
        user.process.terminate()
        time_to_end(processes)


def test_a_link_that_drops_without_a_signal_ends_it_and_resume_returns():
    with PtyUser(GAPSOL, controlling=False) as user:
        user.until("code 1 at")
        user.send("Pc1,0,-1\r}y")
        user.until(lambda text: "1,0,-1 at ω = 1.1" in text and "|ψ|" in text[:-120])
        processes = family(user.process.pid)
        user.drop()
        time_to_end(processes)
    with PtyUser([*GAPSOL, "--resume"]) as user:
        user.until("code 1,0,-1 at ω = 1.1, A = -3  a: 1 at ω = 1, A = -3")
        user.until("1e-2┤")
        user.send("(")
        user.until("code 1,0,-1 at ω = 1, A")


def test_through_a_real_sshd_whose_client_is_killed(tmp_path):
    with loopback_ssh(tmp_path) as (server, remote):
        with PtyUser(remote(BUSY)) as user:
            user.until("code 1,-1,1 at")
            processes = family(server)[1:]
            assert sum(b"gapsol_tui" in Path(f"/proc/{pid}/cmdline").read_bytes() for pid in processes) >= 2
            user.process.kill()
            time_to_end(processes)
        with PtyUser(remote([*GAPSOL, "--resume"])) as user:
            user.until(lambda text: re.search("digits +400", text))
            user.send("q")
            assert user.status() == 0


def test_a_home_that_cannot_be_written_still_solves_saves_and_resumes(tmp_path, regions):
    (home := tmp_path / "home").write_text("a file, so that not even root can write below it")
    variables = {"HOME": str(home), "TMPDIR": str(tmp_path), "GAPSOL_STATE": None, "XDG_STATE_HOME": None}
    for options in ["--code", "1,1"], ["--resume"]:
        with PtyUser([*GAPSOL, *options], **variables) as user:
            user.until("code 1,1 at")
            user.send("q")
            assert user.status() == 0
