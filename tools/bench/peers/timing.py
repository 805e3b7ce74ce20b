"""What every Python peer shares: its input, and the timing rule of harness/ours.js."""
import json
import sys
import time

BUDGET_SECONDS = 2


def read_input():
    return json.load(sys.stdin)


def report(run, units=1):
    times = []
    while sum(times) < BUDGET_SECONDS:
        start = time.perf_counter()
        answer = run()
        times.append(time.perf_counter() - start)
    seconds = sorted(times)[(len(times) - 1) // 2] / units
    print(json.dumps({"seconds": seconds, "answer": answer}, default=lambda value: value.tolist()))
