"""Signals, threads and child processes. Each host of hosts.py gets a process and a session of its own."""

import os
import signal
import subprocess
import sys
import time

import pytest

import hosts


def run_host(*words):
    command = [sys.executable, hosts.__file__, *words]
    ended = subprocess.run(command, capture_output=True, text=True, start_new_session=True, timeout=120)
    assert ended.returncode == 0 and not ended.stderr, ended.stderr
    return ended.stdout


@pytest.mark.parametrize("host", [
    "ctrl_c_in_solve z3", "ctrl_c_in_solve tabu", "ctrl_c_in_read", "handled_ctrl_c", "killed_child",
    "many_threads", "own_pipe", "ignored_sigchld", "closed_standard_streams", "forked_host",
])
def test_host(host):
    run_host(*host.split())


def test_no_child_outlives_a_host_that_exits():
    child = int(run_host("exit_during_solve"))
    for _ in range(6000):
        if all(state == "Z" for number, state, _ in hosts.processes() if number == child):
            return
        time.sleep(0.01)
    os.kill(child, signal.SIGKILL)
    pytest.fail("the child lives on")
