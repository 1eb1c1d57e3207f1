"""Fills a team set-up with a simulated lab, by copying one imported series in SQL.

The lab has 50 runs a series and 100 series a project, made one after another, so that a project's rows lie
together and an old project lies under all the newer ones. Each specimen has one run, and each series one
import and one analysis. Only the imported series has a result: the copies have its digest, for boards.
"""

from dataclasses import dataclass

import psycopg
from psycopg import sql

from benchmarks.imports import simulated_file
from tests.system.harness.clients import PASSWORD, Api, Pages, administrator
from tests.system.harness.sites import Team

RUNS_A_SERIES, SERIES_A_PROJECT, MATERIALS = 50, 100, 40
_MOST_MEMBERSHIPS = 10


@dataclass
class Lab:
    clients: dict[str, tuple[Pages, Api]]
    # What the addresses of requests are filled in with.
    names: dict[str, str]


def _key(kind: int, number: str) -> str:
    """Keys rise within a series from a random start, as an import's do."""
    group = f"({number}) / {RUNS_A_SERIES}"
    return f"(left(md5('{kind}:' || {group}), 24) || lpad(to_hex({number}), 8, '0'))::uuid"


def _one_of(number: str, *texts: str) -> str:
    return f"(ARRAY{list(texts)})[1 + abs(hashint4({number})) % {len(texts)}]"


def _copies(series: int) -> dict[str, tuple[int, dict[str, str]]]:
    """For each table, how many copies, and the columns in which copy number `n` differs."""

    def record(kind: int, of_series: str) -> dict[str, str]:
        made = f"timestamptz '2015-01-01' + ({of_series}) * interval '4 hours'"
        return {
            **{"id": _key(kind, "n"), "project_id": _key(1, f"({of_series}) / {SERIES_A_PROJECT}")},
            **{"created_at": made, "updated_at": made, "source_import_id": _key(3, of_series)},
            **{"change_number": f"{kind} * 10000000 + n", "numbered_version": "version"},
        }

    held, level = f"n / {RUNS_A_SERIES}", "(400 - 34 * (n % 6))"
    life = f"10 ^ (25 - 8 * log({level}::float) + 0.5 * (abs(hashint4(n)) / 2147483647.0::float - 0.5))"
    name = "'Simulated ' || " + _one_of("n", "shaft", "bolt", "weld", "spring", "gear") + " || ' lot-' || n"
    return {
        "accounts_project": (
            series // SERIES_A_PROJECT,
            {**record(1, f"n * {SERIES_A_PROJECT}"), "name": "'Simulated project ' || n"},
        ),
        "specimens_material": (MATERIALS, {**record(2, "n"), "name": "'Alloy-' || (100 + n)"}),
        "specimens_import": (series, {**record(3, "n"), "file_name": "'lot-' || n || '.csv'"}),
        "specimens_series": (
            series,
            {
                **record(4, "n"),
                "name": name,
                "material_id": _key(2, f"n % {MATERIALS}"),
                "finish": _one_of("n + 1", "polished", "ground", "turned"),
                "treatment": _one_of("n + 2", "as received", "nitrided", "annealed", "shot peened"),
                "load_quantity": "CASE n % 20 WHEN 7 THEN 'force_amplitude' ELSE load_quantity END",
                "simulated": "true",
            },
        ),
        "specimens_specimen": (
            series * RUNS_A_SERIES,
            {
                **record(5, held),
                "series_id": _key(4, held),
                "label": "upper(left(md5(n::text), 8))",
                "ra": "0.2 + abs(hashint4(n + 1)) % 280 / 100.0",
                "failure_origin": "CASE WHEN n % 499 = 0 THEN 'grip' ELSE "
                f"{_one_of('n + 2', '', '', 'surface', 'inclusion')} END",
                "failure_location": _one_of("n + 3", "", "", "gauge section", "shoulder"),
                "notes": "CASE WHEN n % 9973 = 0 THEN 'Fretting marks' ELSE "
                f"{_one_of('n + 4', '', '', '', 'Polished again before the test')} END",
            },
        ),
        "specimens_testrun": (
            series * RUNS_A_SERIES,
            {
                **record(6, held),
                "specimen_id": _key(5, "n"),
                "sequence": f"1 + n % {RUNS_A_SERIES}",
                "load": level,
                "cycles": f"round(least({life}, 2e6))",
                "outcome": f"CASE WHEN {life} > 2e6 THEN 'runout' ELSE 'failure' END",
                "date": f"date '2015-01-01' + {held} / 6",
            },
        ),
        "analyses_analysis": (
            series,
            {
                **record(7, "n"),
                **{"dashboard_of_id": _key(4, "n"), "title": f"'Basquin line: ' || {name}"},
                **{"inputs": "'{}'", "result": "'{}'"},
            },
        ),
        "specimens_step": (
            series,
            {
                **{"id": "1000 + n", "project_id": _key(1, f"n / {SERIES_A_PROJECT}"), "kind": "'import'"},
                **{"series_id": "NULL", "upload_id": _key(3, "n"), "at": "now() - n * interval '4 hours'"},
                "details": f"jsonb_build_object('runs', {RUNS_A_SERIES}, 'count', 1, 'series', '[]'::jsonb)",
            },
        ),
        "analyses_analysissource": (
            series,
            {"id": "1000 + n", "analysis_id": _key(7, "n"), "series_id": _key(4, "n")},
        ),
    }


def _copy(database: psycopg.Connection, table: str, count: int, differing: dict[str, str]) -> None:
    columns = [one.name for one in database.execute(f"SELECT * FROM {table} LIMIT 0").description or ()]
    values = ", ".join(differing.get(name, f'original."{name}"') for name in columns)
    # Building an index afterwards is much quicker than filling it row by row.
    indexes = database.execute(
        "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = %s "
        "AND indexname NOT IN (SELECT conname FROM pg_constraint)",
        [table],
    ).fetchall()
    for name, _ in indexes:
        database.execute(sql.SQL("DROP INDEX {}").format(sql.Identifier(name)))
    database.execute(
        f"INSERT INTO {table} SELECT {values} "
        f"FROM (SELECT * FROM {table} LIMIT 1) original, generate_series(0, {count - 1}) n"
    )
    for _, definition in indexes:
        database.execute(definition)


def build_lab(site: Team, runs: int) -> Lab:
    pages = administrator(site)
    api = pages.api()
    file = site.folder / "simulated.csv"
    file.write_bytes(simulated_file(RUNS_A_SERIES))
    series = api.finished(api.upload(file))["summary"]["series"][0]["id"]
    analyses = [api.finished(f"analyses/{one['id']}/") for one in api.get("analyses/").json()["results"]]
    api.post("materials/", json={"name": "Simulated steel"}, expect=201)
    site.worker.kill()
    site.sweep.kill()

    with psycopg.connect(site.postgres.url, autocommit=True) as database:
        database.execute("SET session_replication_role = replica; SET maintenance_work_mem = '500MB'")
        for table, (count, differing) in _copies(runs // RUNS_A_SERIES).items():
            _copy(database, table, count, differing)
        # The member has the imported series' project, and is in others of the lab's older half.
        projects = [key for (key,) in database.execute("SELECT id FROM accounts_project ORDER BY created_at")]
        older = projects[: len(projects) // 2]
        joined = [*older[:: max(1, len(older) // _MOST_MEMBERSHIPS)], projects[-1]]
        member = {"id": "gen_random_uuid()", "username": "'member'", "is_superuser": "false"}
        _copy(database, "accounts_user", 1, member)
        database.cursor().executemany(
            "INSERT INTO accounts_membership (project_id, user_id, role) "
            "SELECT %s, id, 'editor' FROM accounts_user WHERE username = 'member'",
            [[key] for key in joined],
        )
        database.execute("VACUUM ANALYZE")
        database.execute("CHECKPOINT")

    signed_in = Pages(site.url)
    signed_in.submit("/sign-in/", username="member", password=PASSWORD)
    compared = api.get("series/", params={"project": projects[0]}).json()["results"][:8]
    names = {
        "compared": "&".join(f"series={one['id']}" for one in compared),
        "series": series,
        "analysis": analyses[0]["id"],
        "project": str(projects[0]),
        "material": api.get("materials/", params={"search": "Alloy-103"}).json()["results"][0]["id"],
        "label": api.get("specimens/", params={"project": projects[0]}).json()["results"][0]["label"],
    }
    return Lab({"administrator": (pages, api), "member": (signed_in, signed_in.api())}, names)
