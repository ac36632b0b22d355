"""V8 serves any thread, and lets Python end."""

import subprocess
import sys

# On a processor with memory protection keys, an engine for each thread ends in a crash.
PROGRAM = """
from concurrent.futures import ThreadPoolExecutor
from pgdbook._javascript import Engine

def square(n):
    return Engine("var square = (x) => x * x").call("square", n)

with ThreadPoolExecutor(3) as pool:
    print(list(pool.map(square, range(3))), square(3))
"""


def test_engines_are_made_from_several_threads():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, "[0, 1, 4] 9", "")
