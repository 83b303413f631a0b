"""Bias and coverage of the effect on QALYs, over simulated trials that lose those who do badly."""

import numpy as np
import pandas as pd

from analysis.outcomes.qalys.method import QALYS
from analysis.own_files.input_file import open_table
from analysis.own_files.layout import Layout
from benchmarks.measuring import norway, report
from groundwork.progress import unwatched
from groundwork.source import Source
from tests.support.trials import simulated_trial

TRIALS, PEOPLE, IMPUTATIONS = 400, 300, 20


def main() -> None:
    tasks = norway().main_tasks
    baselines, rng = tasks.groupby("interview")["value"].mean().to_numpy(), np.random.default_rng(1)
    found = []
    for seed in range(TRIALS):
        seen, _, truth = simulated_trial(baselines, PEOPLE, rng)
        table = open_table(Source("trial.csv", seen.to_csv(index=False).encode()), Layout())
        prepared, _ = QALYS.read(table, Layout(), None, impute=IMPUTATIONS, seed=seed)
        tables = prepared.run(unwatched).tables
        found += [tables[name].assign(table=name) for name in ("effects", "effects-imputed")]
    effects = pd.concat(found).query("measure == 'auc' and adjusted")
    for name, title in (("effects", "Complete cases"), ("effects-imputed", "Imputed")):
        own = effects[effects["table"] == name]
        covered = ((own["low"] <= truth) & (truth <= own["high"])).mean()
        figure = f"bias {own['effect'].mean() - truth:+.4f} on {truth:.3f}; {covered:.1%} of intervals cover"
        if name == "effects":
            print(f"{title}: {figure}")
        else:
            report(title, figure, "92-98%", 0.92 <= covered <= 0.98)


if __name__ == "__main__":
    main()
