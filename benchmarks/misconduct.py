"""How often each simulated misconduct is caught within 20 interviews, and how often the careful are alerted."""

from collections import Counter

from fieldwork.dataset.frames import Dataset
from qc.figures.review import Review
from tests.support.offline import simulated_dataset

RUNS = 100
CAREFUL = 18
# What should catch each conduct. Another alert does not count.
EXPECTED = {
    "rushes": "failed_batch",
    "skips_lead_time": "failed_batch",
    "confuses": "failed_batch",
    "waits_idle": "waited_out",
    "waits_hidden": "waited_out",
    "token_demonstration": "token_demonstration",
    "repeats_paths": "repeated_paths",
    "clicks_fast": "fast_clicks",
    "clicks_evenly": "even_clicks",
    "overlaps": "overlap",
    "drifts": "drift",
    "steers": "value_alert",
}


def findings(dataset: Dataset) -> list[set[str]]:
    """For each interviewer, their alerts, and whether a batch of theirs failed."""
    review = Review(dataset)
    return [
        {alert.alarm.column for alert in review.alerts[name]}
        | {"failed_batch" for b in review.cycles[name].batches if b.fails}
        for name in review.names
    ]


def main() -> None:
    team = [*EXPECTED, *["careful"] * CAREFUL]
    caught: Counter[str] = Counter()
    for seed in range(RUNS):
        for conduct, found in zip(
            team, findings(simulated_dataset(team, each=20, seed=1000 + seed)), strict=True
        ):
            caught[conduct] += EXPECTED[conduct] in found if conduct in EXPECTED else bool(found)
    for conduct, by in EXPECTED.items():
        print(f"{conduct:<22}{by:<22}{caught[conduct] / RUNS:.0%}")
    print(f"Careful interviewers with any alert or failed batch: {caught['careful'] / RUNS / CAREFUL:.1%}")


if __name__ == "__main__":
    main()
