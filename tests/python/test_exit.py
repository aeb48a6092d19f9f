"""Reads and writes that are under way, or begin, while the interpreter exits."""

import subprocess
import sys

import pytest

SETUP = """
import gzip, io, os, sys, threading, time, optread
endless = gzip.compress(b"NAME a\\nROWS\\n") + gzip.compress(b"* padding\\n" * 2**17) * 5000
problem = optread.Problem(c=range(100_000))
started = threading.Event()

def nap(*_, sleep=time.sleep):
    sleep(0.005)

class Sleepy:
    def read(self, size):
        nap()
        return b"* padding\\n"
    write = nap

class SleepyPath:
    def __fspath__(self):
        while True:
            nap()

class SlowCleanUp:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
"""

WORK = {
    "read": "optread.read(endless, threads=2)",
    "read with progress": "optread.check(endless, progress=nap)",
    "read from a file object": "optread.read(Sleepy())",
    "read with warnings": "optread.read(b'ROWS\\n N a\\n N b\\nCOLUMNS\\n x a 1\\nENDATA')",
    "write": "problem.write(os.devnull, threads=2)",
    "write before it has a path": "problem.write(SleepyPath())",
    "build": "optread.Problem(c=[1, 2], A=[[3, 4]]).replace(sense='max')",
    "write with progress": "problem.write(os.devnull, progress=nap)",
    "write to a file object": "problem.write(Sleepy(), compression='gzip')",
}


def run(code):
    command = [sys.executable, "-W", "ignore", "-c", SETUP + code]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("work", WORK)
def test_a_daemon_thread_ends_quietly(work):
    code = f"""
def work():
    started.set()
    while True:
        {WORK[work]}
sys.slow = SlowCleanUp()
threading.Thread(target=work, daemon=True).start()
started.wait()
time.sleep(0.05)
"""
    assert run(code) == (0, "", "")


def test_a_finalizer_can_still_read():
    code = """
class Last:
    def __del__(self, read=optread.read, write=os.write, opened=io.BytesIO):
        file = opened(b"NAME last\\nROWS\\n N a\\nCOLUMNS\\nENDATA")
        write(1, read(file, progress=lambda done, total: None).name.encode())
last = Last()
"""
    assert run(code) == (0, "last", "")
