"""The mixed logit beside xlogit, and latent classes beside flexmix, on Norway's choices. Linux only."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from xlogit import MixedLogit

from analysis.estimation.fitting import fit_model
from analysis.estimation.mixed_logit import MixedLogitPart
from analysis.estimation.options import Model
from analysis.estimation.result import Fit
from benchmarks.estimation import tenfold
from benchmarks.measuring import in_turns, norway, peak_megabytes, report, seconds
from fieldwork.protocol.states import as_levels, dummies, term_names

FIVE = Model(data="dce", mixed=("MO5", "SC5", "UA5", "PD5", "AD5"))
TWENTY, CLASSES = Model(data="dce", mixed=("ALL",)), Model(data="dce", classes=2)
FLEXMIX = """suppressMessages(library(flexmix)); d <- read.csv("choices.csv"); x <- as.matrix(d[-(1:2)])
one <- function(seed) { set.seed(seed); system.time(flexmix(cbind(left, 1 - left) ~ 0 + x | person, d, k = 2,
  model = FLXMRglm(family = "binomial")))[["elapsed"]] }
cat(median(sapply(1:5, one)))"""


@contextmanager
def one_thread() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    with threadpool_limits(1):
        yield
    os.sched_setaffinity(0, cores)


def choices_of(data: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Who chose, whether it was the left state, and how much worse the right one is."""
    instrument, choices = data.protocol.instrument, data.dce
    left, right = (dummies(as_levels(choices[side], instrument), instrument) for side in ("left", "right"))
    return data.person_of(choices), (choices["choice"] == "left").to_numpy(), right - left


def xlogit_beside(ours: Fit) -> Any:
    """A function that fits xlogit with the very same draws, which are made beforehand, and gives its log-likelihood."""
    part = ours.sample.parts[0]
    data = ours.dataset
    assert isinstance(part, MixedLogitPart)
    person, went_left, x = choices_of(data)
    draws = part.draws.of(np.unique(person))

    def fit() -> float:
        theirs = MixedLogit()
        theirs._generate_draws = lambda *_, **__: draws
        theirs.fit(
            X=np.stack([x, np.zeros(x.shape)], axis=1).reshape(-1, x.shape[1]),
            y=np.column_stack([went_left, ~went_left]).ravel().astype(int),
            varnames=term_names(data.protocol.instrument),
            alts=np.tile([0, 1], len(x)),
            ids=np.arange(len(x)).repeat(2),
            panels=person.repeat(2),
            randvars=dict.fromkeys(part.terms, "n"),
            n_draws=ours.model.draws,
            verbose=0,
        )
        return float(theirs.loglikelihood)

    return fit


def mixed_logit(data: Any, model: Model, name: str) -> None:
    ours, logliks = fit_model(data, model), []
    xlogit = xlogit_beside(ours)
    with one_thread():
        own, theirs = in_turns(lambda: fit_model(data, model), lambda: logliks.append(xlogit()), repeats=1)
    figure = f"{own:.2f} s against {theirs:.0f} s, {theirs / own:.0f} times faster"
    report(f"{name} random terms", figure, "20", theirs >= 20 * own)
    print(f"  Log-likelihood {ours.loglik:.2f}, and xlogit's {logliks[-1]:.2f}")
    print(f"  On all cores: {own / seconds(lambda: fit_model(data, model)):.1f} times as fast as on one")


def latent_classes(data: Any) -> None:
    person, went_left, x = choices_of(data)
    with tempfile.TemporaryDirectory() as folder, one_thread():
        table = pd.DataFrame({"person": person, "left": went_left.astype(int)}).join(pd.DataFrame(x))
        table.to_csv(Path(folder) / "choices.csv", index=False)
        theirs = float(subprocess.check_output(["Rscript", "-e", FLEXMIX], cwd=folder))
        own = seconds(lambda: fit_model(data, CLASSES))
    figure = f"{own:.2f} s against {theirs:.2f} s for one start of flexmix, {own / theirs:.2f} of it"
    report("Two classes from 20 starts", figure, "1", own < theirs)


def main() -> None:
    data = norway()
    if sys.argv[1:] == ["--many-draws-only"]:
        fit_model(data, replace(TWENTY, draws=2000))
        return
    mixed_logit(data, FIVE, "Five")
    mixed_logit(data, TWENTY, "Twenty")
    latent_classes(data)
    large = tenfold(data)
    for name, model in (("five terms", FIVE), ("twenty terms", TWENTY), ("two classes", CLASSES)):
        once, ten = in_turns(*(partial(fit_model, own, model) for own in (data, large)))
        report(f"Ten times the people, {name}", f"{ten / once:.1f} times as long", "10", ten <= 10 * once)
    peak = peak_megabytes("-m", "benchmarks.people_differ", "--many-draws-only")
    report("Twenty terms with 2,000 draws, memory", f"{peak:.0f} MB", "500 MB", peak < 500)


if __name__ == "__main__":
    main()
