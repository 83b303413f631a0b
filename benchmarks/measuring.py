"""What the benchmarks share."""

import gc
import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def in_turns(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """Each one's median seconds, after a run to warm up. They take turns, so a slow spell hits them alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats + 1):
        for own, work in zip(times, works, strict=True):
            gc.collect()
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [statistics.median(own[1:]) for own in times]


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    return in_turns(work, repeats=repeats)[0]


def report(what: str, figure: str, target: str, is_met: bool | Any) -> None:
    print(f"{what}: {figure}  [target {target}: {'met' if is_met else 'MISSED'}]", flush=True)


def peak_megabytes(*arguments: object) -> float:
    """Of `python ARGUMENTS`. A small launcher stands between, since a child inherits its parent's peak."""
    launcher = "import sys; from benchmarks.measuring import _report_peak; _report_peak(sys.argv[1:])"
    return float(subprocess.check_output([sys.executable, "-c", launcher, *map(str, arguments)]))


def _report_peak(arguments: list[str]) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)


def reference_data() -> Path:
    if not (folder := os.environ.get("EVENPOINT_REFERENCE_DATA")):
        sys.exit("Set EVENPOINT_REFERENCE_DATA to the folder that holds norway/.")
    return Path(folder)


def norway() -> Any:
    import evenpoint

    return evenpoint.read_dataset(
        reference_data() / "norway/Norway.csv", map=reference_data() / "norway/norway.toml"
    )


def set_up_django() -> None:
    import django
    from django.conf import settings

    from evenpoint.upgrading import set_up_database

    os.environ["DJANGO_SETTINGS_MODULE"] = "evenpoint.settings"
    django.setup()
    set_up_database(settings.HOME)


def simulated_study(interviews: int, interviewers: int = 30) -> Any:
    """With paradata. Made once for a home."""
    from django.core.management import call_command

    from fieldwork.models import Study

    slug = f"simulated-{interviews}"
    if not Study.objects.filter(slug=slug).exists():
        call_command("simulate", slug, interviews=interviews, interviewers=interviewers)
    return Study.objects.get(slug=slug)
