"""Times requests at a million simulated runs and at 10,000: `python -m benchmarks.large_lists`.

Needs PostgreSQL, Redis and 3 GB of disk. Exits with 1 if a target is missed.
"""

import sys
import time

import numpy as np

from benchmarks.large_lab import Lab, build_lab
from benchmarks.targets import team, verdict

SMALL, LARGE, REPEATS = 10_000, 1_000_000, 10
MOST_RATIO, MOST_MILLISECONDS = 2, 200
_GIVE_UP_MILLISECONDS = 2 * MOST_MILLISECONDS  # Three such answers settle it.

# Each is asked as a page and over REST, unless it begins with a slash: then it is a page only.
REQUESTS = {
    "Lists": [
        *("/", "projects/", "series/", "specimens/", "test-runs/", "analyses/", "imports/"),
        *("test-runs/?page=10", "test-runs/?project={project}"),
    ],
    "Words": [
        *("series/?search=shaft", "series/?search=lot-42", "analyses/?search=lot-42"),
        *("specimens/?search={label}", "test-runs/?search={label}", "test-runs/?search=nitrided"),
        *("test-runs/?search=alloy-103+ground", "test-runs/?search=unobtainium"),
        *("specimens/?search=fretting", "test-runs/?search=grip", "test-runs/?search=inclusion"),
        "/search/?search={label}",
    ],
    "Filters": [
        *("test-runs/?material={material}", "test-runs/?treatment=nitr&outcome=runout"),
        *("test-runs/?load_min=300&load_max=350", "specimens/?ra_min=1&ra_max=2"),
        *("specimens/?failure_origin=grip", "test-runs/?failure_origin=inclusion"),
        *("specimens/?outcome=runout", "test-runs/?date_from=2015-01-05&date_to=2015-01-15"),
    ],
    "Sorted by a column of the record": [
        *("series/?ordering=name", "specimens/?ordering=label"),
        *("test-runs/?ordering=-cycles", "test-runs/?ordering=date"),
    ],
    "Sorted by a worked-out value": ["test-runs/?ordering=load", "specimens/?ordering=ra"],
    "Boards": [
        *("/projects/{project}/", "/materials/{material}/", "/projects/{project}/history/"),
        *("/series/compare/?{compared}", "/series/{series}/?tab=history"),
    ],
    "Series and dashboard": ["series/{series}/", "analyses/{analysis}/", "test-runs/?series={series}"],
}


def milliseconds(lab: Lab, who: str, way: str, request: str) -> float:
    pages, api = lab.clients[who]
    start = time.perf_counter()
    (api if way == "REST" else pages).get(request.format(**lab.names))
    return 1000 * (time.perf_counter() - start)


def compare(labs: list[Lab], *asked: str) -> tuple[float, float, float]:
    """The two medians, and the large lab's 95th percentile. The labs take turns, so noise falls on both."""
    times: list[list[float]] = []
    for _ in range(1 + REPEATS):
        times.append([milliseconds(lab, *asked) for lab in labs])
        if len(times) > 3 and min(large for _, large in times) > _GIVE_UP_MILLISECONDS:
            break
    small, large = np.array(times[1:]).T
    return float(np.median(small)), float(np.median(large)), float(np.percentile(large, 95))


def main() -> int:
    targets = {}
    with team() as small_site, team() as large_site:
        labs = [build_lab(small_site, SMALL), build_lab(large_site, LARGE)]
        print(f"{'Milliseconds':<78} 10,000 million ratio  95 %")
        for group, requests in REQUESTS.items():
            found = []
            cases = (
                (who, way, request)
                for request in requests
                for way in (["page"] if request.startswith("/") else ["page", "REST"])
                for who in labs[0].clients
            )
            for case in cases:
                small, large, slow = compare(labs, *case)
                found.append((large / small, slow))
                missed = " MISSED" * (large > MOST_RATIO * small or slow >= MOST_MILLISECONDS)
                figures = f"{small:6.0f} {large:7.0f} {large / small:5.1f} {slow:5.0f}"
                print(f"{' '.join(case):<78} {figures}{missed}", flush=True)
            ratios, slowest = np.array(found).T
            for target, met, worst in (
                (f"at most {MOST_RATIO} times", ratios <= MOST_RATIO, ratios.max()),
                (f"under {MOST_MILLISECONDS} ms", slowest < MOST_MILLISECONDS, slowest.max()),
            ):
                targets[f"{group}: {target} in {met.sum()} of {len(met)}; worst {worst:.1f}"] = met.all()
    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main())
