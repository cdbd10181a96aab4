"""Programs that use the module in awkward surroundings. `hosts.py NAME [ARGUMENT]` runs one.

A solve that should be stopped has an hour's limit, so a failure to stop it shows as a host that never ends.
"""

import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import nowait

HOUR = 3600


def hard_problem():
    """Beyond Z3 and the searches."""
    return nowait.Problem.generate("tight", streams=600, switches=24, strict=True)


def processes():
    """The number, state and parent of every process."""
    for number in filter(str.isdigit, os.listdir("/proc")):
        with suppress(OSError):
            state, parent = Path("/proc", number, "stat").read_bytes().rpartition(b")")[2].split()[:2]
            yield int(number), state.decode(), int(parent)


def children():
    return [number for number, _, parent in processes() if parent == os.getpid()]


def wait_until(condition):
    while not condition():
        time.sleep(0.01)


def has_job():
    for thread in os.listdir("/proc/self/task"):
        with suppress(OSError):
            if Path("/proc/self/task", thread, "comm").read_text() == "nowait job\n":
                return True
    return False


def press_ctrl_c_once(condition):
    """A terminal signals the whole process group."""
    def press():
        wait_until(condition)
        os.killpg(0, signal.SIGINT)
    threading.Thread(target=press).start()


@contextmanager
def z3_on_another_thread():
    stop = threading.Event()
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(hard_problem().solve, "z3", HOUR, stop=stop)
        wait_until(children)
        try:
            yield
        finally:
            stop.set()
    assert (solving.result().verdict, solving.result().explanation) == ("unknown", "the solve was cancelled")
    assert children() == []


def solve_while_killing_children(with_signal):
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(hard_problem().solve, "z3", HOUR)
        while not solving.done():
            for child in children():
                with suppress(ProcessLookupError):
                    os.kill(child, with_signal)
    return solving.result()


def solve_both_ways():
    for strict, verdict in (False, "feasible"), (True, "infeasible"):
        problem = nowait.Problem.read("examples/needs-jitter.csv", strict=strict)
        assert problem.solve("z3", HOUR).verdict == verdict


def ctrl_c_in_solve(method):
    problem = hard_problem()
    wait_until(lambda: not has_job())
    press_ctrl_c_once(children if method == "z3" else has_job)
    with pytest.raises(KeyboardInterrupt):
        problem.solve(method, HOUR)
    assert children() == []
    wait_until(lambda: not has_job())
    solve_both_ways()


def ctrl_c_in_read():
    os.mkfifo("silent.csv")
    press_ctrl_c_once(has_job)
    with pytest.raises(KeyboardInterrupt):
        nowait.Problem.read("silent.csv")


def handled_ctrl_c():
    """The host's handler runs once, and not in the child, which goes on."""
    reader, writer = os.pipe2(os.O_NONBLOCK)
    signal.set_wakeup_fd(writer)
    signal.signal(signal.SIGINT, lambda *_: None)
    with z3_on_another_thread():
        before = set(children())
        time.sleep(0.5)  # For Z3 to be at work, with a handler of its own.
        os.killpg(0, signal.SIGINT)
        time.sleep(0.5)
        assert before <= set(children())
    assert os.read(reader, 10) == bytes([signal.SIGINT])


def killed_child():
    """A handler of the host does not shield the child from a signal that is meant for it."""
    signal.signal(signal.SIGTERM, lambda *_: None)
    assert solve_while_killing_children(signal.SIGTERM).explanation == "Z3 ended without an answer"


def many_threads():
    """Some threads fork while others allocate, throw, start and end."""
    shared = nowait.Problem.read("examples/equal-routes/streams.csv", "examples/equal-routes/topology.csv")

    def work(_):
        solve_both_ways()
        with pytest.raises(nowait.Error):
            nowait.Problem.read("absent.csv")
        assert shared.verify(shared.solve("z3", HOUR)) == []
        assert nowait.Problem.generate("train", timed=True).solve().verdict == "feasible"

    with ThreadPoolExecutor(16) as pool:
        list(pool.map(work, range(32)))
    assert children() == []


def own_pipe():
    """The child does not keep the host's pipe open."""
    reader, writer = os.pipe()
    with z3_on_another_thread():
        os.close(writer)
        assert os.read(reader, 1) == b""


def ignored_sigchld():
    """The kernel then keeps no exit status, neither of a child that answers nor of one that is killed."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    solve_both_ways()
    assert solve_while_killing_children(signal.SIGKILL).explanation == "Z3 ended without an answer"


def closed_standard_streams():
    os.close(0)
    os.close(2)
    solve_both_ways()


def forked_host():
    """As multiprocessing does."""
    with z3_on_another_thread():
        child = os.fork()
        if child == 0:
            solve_both_ways()
            os._exit(0)
        assert os.waitpid(child, 0)[1] == 0


def exit_during_solve():
    """Prints the child that must not outlive it."""
    class SlowToGo:
        def __del__(self, sleep=time.sleep):
            sleep(0.3)  # The solving thread then asks for the interpreter lock during the shutdown.

    sys.slow_to_go = SlowToGo()
    threading.Thread(target=hard_problem().solve, args=("z3", HOUR), daemon=True).start()
    wait_until(children)
    print(children()[0])


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    globals()[sys.argv[1]](*sys.argv[2:])
