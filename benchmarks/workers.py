"""Two workers against one, and a fit during a long import: `python -m benchmarks.workers`.

Needs PostgreSQL, Redis and two idle cores. Exits with 1 if a target is missed.
"""

import sys
import time

import psycopg

from benchmarks.imports import simulated_file
from benchmarks.targets import start_worker, team, verdict, wait_until_idle
from tests.system.harness.clients import Api, administrator
from tests.system.harness.sites import Team

ANALYSES, LEAST_SPEED_UP, LONG_IMPORT_ROWS, MOST_FIT_SECONDS = 200, 1.6, 100_000, 2


def order_fit(api: Api, series: str, seed: int) -> str:
    order = {"series": series, "model": "basquin", "seed": seed}
    return api.post("analyses/", json=order, expect=202).headers["Location"]


def seconds_to_clear(site: Team, api: Api, series: str, count: int) -> float:
    """From the first start to the last finish. The queue is full before any worker runs."""
    seeds = range(count * ANALYSES, (count + 1) * ANALYSES)
    for seed in seeds:
        order_fit(api, series, seed)
    workers = [start_worker(site, f"fits-{count}-{number}", "analysis") for number in range(count)]
    wait_until_idle(api)
    for worker in workers:
        worker.kill()
    with psycopg.connect(site.postgres.url) as database:
        ((done, span),) = database.execute(
            "SELECT count(*), max(finished_at) - min(started_at) FROM analyses_analysis "
            "WHERE status = 'done' AND seed = ANY(%s)",
            [list(seeds)],
        )
    assert done == ANALYSES, f"Only {done} analyses were done."
    return span.total_seconds()


def fit_during_import(site: Team, api: Api, series: str) -> tuple[float, bool]:
    """How long a fit took, and whether the import was still running after it."""
    for worker in [start_worker(site, queue, queue) for queue in ("import", "analysis")]:
        worker.wait_until_ready()
    api.finished(order_fit(api, series, 1))
    file = site.folder / "long.csv"
    file.write_bytes(simulated_file(LONG_IMPORT_ROWS))
    upload = api.upload(file)
    while (job := api.get(upload).json())["status"] in ("queued", "running") and job["progress"] < 0.3:
        time.sleep(0.1)
    start = time.perf_counter()
    api.finished(order_fit(api, series, 2))
    return time.perf_counter() - start, api.get(upload).json()["status"] == "running"


def main() -> int:
    with team() as site:
        api = administrator(site).api()
        file = site.folder / "simulated.csv"
        file.write_bytes(simulated_file(30))
        series = api.finished(api.upload(file))["summary"]["series"][0]["id"]
        wait_until_idle(api)
        site.worker.kill()
        one, two = (seconds_to_clear(site, api, series, count) for count in (1, 2))
        fit, overtook = fit_during_import(site, api, series)
    speed_up = f"{one:.1f} s and {two:.1f} s: {one / two:.2f}"
    return verdict(
        {
            f"two workers at least {LEAST_SPEED_UP} times as fast ({speed_up})": one / two >= LEAST_SPEED_UP,
            "a fit ends while the long import still runs": overtook,
            f"that fit takes under {MOST_FIT_SECONDS} s ({fit:.2f} s)": fit < MOST_FIT_SECONDS,
        }
    )


if __name__ == "__main__":
    sys.exit(main())
