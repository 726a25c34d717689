"""Time the comparison of every service on the sample town, from the command line. Run it twice: once compiles."""

import subprocess
import sys
import tempfile
import time

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "workbench", "compare", "--out", folder], check=True)
        print(f"{time.perf_counter() - began:.0f} s (target 120 s)")
