"""The worker thread: it survives any interrupt, and it ends."""

import _thread
import itertools
import os
import subprocess
import sys
import threading
import time

import pytest

from dabook._base.threads import Worker


def test_an_error_reaches_the_caller_and_spares_the_worker():
    worker = Worker()
    with pytest.raises(ValueError, match="invalid literal"):
        worker.call(int, "one")
    assert worker.call(int, "1") == 1


def interrupted(step, work):
    """Interrupt `work` at one of the places where Python takes signals."""
    steps = itertools.count()

    def press(frame, event, _):
        if event in ("call", "c_return") and next(steps) == step:
            raise KeyboardInterrupt

    try:
        sys.setprofile(press)
        work()
    except KeyboardInterrupt:
        return True
    finally:
        sys.setprofile(None)
    return False


def test_an_interrupt_at_any_step_leaves_the_worker_usable():
    worker = Worker()
    for step in itertools.count():
        if not interrupted(step, lambda: worker.call(time.sleep, 0.06)):
            break
        assert worker.call(abs, -step) == step
    assert step > 7


def test_a_dropped_worker_ends_its_thread(monkeypatch):
    threads = []

    def start(serve, arguments):
        threads.append(
            threading.Thread(target=serve, args=arguments, daemon=True)
        )
        threads[-1].start()

    monkeypatch.setattr(_thread, "start_new_thread", start)
    worker = Worker()
    assert worker.call(threading.current_thread) is threads[0]
    del worker
    threads[0].join(60)
    assert not threads[0].is_alive()


LEAVING = """
import os, sys, threading, time
from dabook._base.threads import Worker
idle, begun, go = Worker(), threading.Event(), threading.Event()
def work():
    begun.set()
    go.wait()
    time.sleep(1)
    print("finished", flush=True)
busy = Worker()
busy.jobs.put(work)
begun.wait()
if os.fork() == 0:
    sys.exit()
os.wait()
go.set()
"""


@pytest.mark.skipif(os.name != "posix", reason="forks")
def test_python_exits_once_its_own_jobs_are_done():
    command = [sys.executable, "-c", LEAVING]
    printed = subprocess.check_output(command, text=True, timeout=300)
    assert printed == "finished\n"
