"""The kernels against their peers, in one run and on one thread; then how a whole run scales."""

import time
from collections.abc import Callable, Iterator

from threadpoolctl import threadpool_limits

from benchmarks import coordinate, gradient, kaczmarz, scaling
from benchmarks.tables import machine, print_table

SIZES = ((20, 5), (200, 50), (2000, 500))
TRIALS, STEPS = 256, 1000
METHODS = {"Kaczmarz": kaczmarz, "coordinate descent": coordinate, "stochastic gradient": gradient}
#: At 200×50, the peer's time over ours must be at least this.
TARGETS = {
    ("Kaczmarz", "kaczmarz-algorithms"): 300,
    ("Kaczmarz", "C loop"): 1 / 1.1,
    ("coordinate descent", "scikit-learn"): 30,
    ("stochastic gradient", "scikit-learn"): 20,
}


def best_times(
    jobs: dict[str, Callable[[], object]], seconds: float = 2.0, rounds: int = 30
) -> dict[str, float]:
    """Return each job's shortest time. Jobs take turns, so that a busy moment costs them all alike."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            if len(times[name]) < 2 or sum(times[name][1:]) < seconds:  # The first call may compile.
                began = time.perf_counter()
                job()
                times[name].append(time.perf_counter() - began)
    return {name: min(taken) for name, taken in times.items()}


def kernel_rows(missed: list[str]) -> Iterator[list[str]]:
    for method, module in METHODS.items():
        for m, n in SIZES:
            times = best_times(module.contenders(m, n, TRIALS, STEPS))
            ours = times.pop("randopt")
            for peer, theirs in times.items():
                target, note = TARGETS[method, peer], ""
                if (m, n) == (200, 50):
                    note = f"{_ratio(target)}: {'met' if theirs / ours >= target else 'MISSED'}"
                    missed += [peer] * (theirs / ours < target)
                spent = [f"{1e3 * seconds:,.1f} ms" for seconds in (ours, theirs)]
                yield [method, f"{m}×{n}", spent[0], peer, spent[1], _ratio(theirs / ours), note]


def _ratio(speedup: float) -> str:
    return f"{speedup:.0f}× faster" if speedup >= 3 else f"{1 / speedup:.2f}× its time"


def main() -> int:
    print(machine())
    missed: list[str] = []
    with threadpool_limits(1):
        headings = ["method", "size", "randopt", "peer", "peer's time", "ratio", "target"]
        print_table(f"{TRIALS} trials of {STEPS:,} steps", headings, kernel_rows(missed))
        scaling.main()
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
