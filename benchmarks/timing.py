"""Time rivals in turn within one run, so that their ratio does not depend on the machine's mood."""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

EXAMPLES = Path(__file__).parent.parent / "specs" / "cedent_specs" / "examples"
REFERENCE_JOB = Path(__file__).with_name("reference_job.yaml")


def best_times(*jobs, rounds=7):
    """Each job's least time in seconds, after one call to warm it."""
    return [*map(min, _times(jobs, rounds))]


def median_times(*jobs, rounds=7):
    """For jobs of very different lengths: only a short one fits in a quiet spell of the machine."""
    return [*map(median, _times(jobs, rounds))]


def _times(jobs, rounds):
    times = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, taken in zip(jobs, times, strict=True):
            started = time.perf_counter()
            job()
            taken.append(time.perf_counter() - started)
    return [taken[1:] for taken in times]


def python(code):
    """What a fresh Python process prints."""
    return subprocess.check_output([sys.executable, "-c", code], text=True)


def command(*arguments):
    """Code that runs the command line."""
    start = "from cedent._cli import application"
    return f"{start}; application()({list(map(str, arguments))}, standalone_mode=False)"


def peak_mib(code):
    """The peak resident memory of a fresh process. Linux only."""
    status = python(f"{code}\nprint(open('/proc/self/status').read())")
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
