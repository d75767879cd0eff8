"""A solve that would run for days lets other threads work, and stops when asked."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tourcut

POINTS = np.random.default_rng(2).random((300, 2))
ENDLESS = tourcut.Problem(clients=POINTS, depots=[0.5, 0.5], capacity=10, iterations=10**13, bound="none")


def test_another_thread_runs_during_a_solve_and_cancels_it() -> None:
    token, started = tourcut.CancelToken(), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(tourcut.solve, ENDLESS, cancel=token, progress=lambda _: started.set())
        started.wait(60)
        token.cancel()
        assert future.result().stop == "cancelled" and len(future.result().order) == 300


def test_a_callback_sees_the_cost_and_takes_those_routes() -> None:
    seen = []

    def watch(progress: tourcut.Progress) -> None:
        if progress.cost is not None and progress.iterations > 0:
            seen.append(progress.cost)
            raise StopIteration

    result = tourcut.solve(ENDLESS, progress=watch)
    assert result.stop == "callback" and len(seen) == 1 and result.cost <= seen[0] * (1 + 1e-9)


def test_the_exception_of_a_callback_comes_out() -> None:
    with pytest.raises(ZeroDivisionError):
        tourcut.solve(ENDLESS, progress=lambda _: 1 / 0)


def test_progress_is_shown_only_when_asked(capfd: pytest.CaptureFixture[str]) -> None:
    tourcut.solve(ENDLESS, iterations=10)
    assert tuple(capfd.readouterr()) == ("", "")
    tourcut.solve(ENDLESS, iterations=10, progress=True)
    assert "cost" in capfd.readouterr().err


# The timer's thread can only run, and send the signal, if the solve has released the GIL.
INTERRUPTED = """
import os, signal, threading, numpy, tourcut
signal.signal(signal.SIGINT, signal.default_int_handler)
points = numpy.random.default_rng(2).random((300, 2))
problem = tourcut.Problem(clients=points, depots=[0, 0], capacity=10, iterations=10**13, bound="none")
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    tourcut.solve(problem)
except KeyboardInterrupt as interrupt:
    print(len(interrupt.result.order))
"""


def test_ctrl_c_stops_a_solve_and_keeps_its_routes() -> None:
    done = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("300\n", "")


def test_ctrl_c_stops_the_command_while_it_waits_for_input() -> None:
    words = [sys.executable, "-m", "tourcut", "solve", "-"]
    with subprocess.Popen(words, stdin=subprocess.PIPE) as process:
        assert process.stdin
        # More than a pipe holds, so this returns only once the command is reading.
        process.stdin.write(b"x,y\n" + b"1,2\n" * 100_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == -signal.SIGINT
