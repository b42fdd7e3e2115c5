"""Tasks that are shared with copies of the process give what they would have given here."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from jackup.forking import side_by_side

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

# The first task waits until another has been begun, which only a copy can do.
SETTING = """
import os, select, time
from jackup.forking import PERMISSION, side_by_side
PERMISSION.is_given, PERMISSION.cores = True, 2
here, (heard, told) = os.getpid(), os.pipe()
def wait():
    return bool(select.select([heard], [], [], 60)[0])
def after_telling(task):
    return lambda: os.write(told, b".") and task()
"""


def run(script):
    return subprocess.run([sys.executable, "-c", SETTING + script], capture_output=True, text=True)


def test_a_library_never_forks():
    assert side_by_side([os.getpid] * 3, meanwhile=pytest.fail) == [os.getpid()] * 3


def test_results_come_back_in_order_and_no_copy_is_left():
    done = run("""
tasks = [wait, after_telling(lambda: os.getpid() != here), *(lambda n=n: n * n for n in range(5))]
print(side_by_side(tasks, meanwhile=lambda: print("meanwhile")))
os.wait()
""")
    assert done.stdout.splitlines() == ["meanwhile", "[True, True, 0, 1, 4, 9, 16]"]
    assert "ChildProcessError" in done.stderr


def test_one_core_means_one_process():
    assert run("PERMISSION.cores = 1; print(side_by_side([os.getpid] * 9) == [here] * 9)").stdout == "True\n"


def test_the_task_of_a_copy_that_is_killed_is_done_again():
    done = run("print(side_by_side([wait, after_telling(lambda: os.getpid() == here or os._exit(9))]))")
    assert (done.stdout, done.stderr) == ("[True, True]\n", "")


def test_an_error_in_a_copy_is_raised_once_and_as_itself():
    done = run("side_by_side([wait, after_telling(lambda: 1 / 0)])")
    assert done.stderr.count("Traceback") == 1
    assert done.stderr.endswith("ZeroDivisionError: division by zero\n")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_copy_ends_with_its_process(ending):
    script = "side_by_side([wait, after_telling(lambda: print(os.getpid(), flush=True) or time.sleep(600))])"
    with subprocess.Popen([sys.executable, "-c", SETTING + script], stdout=-1, stderr=-1) as process:
        status = Path(f"/proc/{int(process.stdout.readline())}/status")
        process.send_signal(ending)
        process.communicate(timeout=60)  # which waits for the copy to let go of the pipes too
    assert process.returncode == -ending
    assert ending == signal.SIGKILL or not status.exists()
