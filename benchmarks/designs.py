"""A generated 196-pair design against the standard one."""

import time

import numpy as np

from benchmarks.measuring import reference_data, report
from fieldwork.designs.generation import generate
from fieldwork.designs.review import review
from fieldwork.protocol.files import example


def main() -> None:
    protocol = example("standard")
    fits = (
        line.split(",") for line in (reference_data() / "norway/expected/fits.csv").read_text().splitlines()
    )
    norwegian = np.array(
        [float(estimate) for model, term, estimate, _ in fits if model == "logit" and term != "LOGLIK"]
    )
    for name, priors in (("zero priors", np.zeros(20)), ("Norway's logit as priors", norwegian)):
        start = time.perf_counter()
        generated = generate("dce", protocol.instrument, priors=priors)
        took = time.perf_counter() - start
        ours, standard = (
            review("dce", list(blocks), protocol.instrument, priors).d_error
            for blocks in (generated, protocol.design.dce)
        )
        assert ours
        assert standard
        report(
            f"D-error, {name}",
            f"{ours / standard:.2f} of the standard design's, in {took:.1f} s",
            "1, 60 s",
            ours <= standard and took < 60,
        )


if __name__ == "__main__":
    main()
