"""Stata and R code that scores data with a fit's value set. No Django."""

from analysis.estimation.result import Fit


def _losses(fit: Fit) -> list[str]:
    form = fit.likelihood.form
    instrument = form.instrument
    columns = [f"({d.code} == {level})" for d in instrument.dimensions for level in range(2, d.levels + 1)]
    columns += [term.formula(instrument) for term in form.extras]
    return [
        f"{'+' if loss < 0 else '-'} {abs(loss):.10f} * {column}"
        for loss, column in zip(fit.value_set[0], columns, strict=True)
    ]


def _about(fit: Fit, is_simulated: bool) -> list[str]:
    """Nothing that a user typed goes into the code."""
    lines = [
        f"Adds value to data with the levels in {' '.join(fit.likelihood.form.instrument.codes)}.",
        "A level that is missing or out of range gives a missing value.",
        f"Made by Evenpoint from: fit {fit.model.flags}".rstrip(),
    ]
    return ["FROM SIMULATED DATA.", *lines] if is_simulated else lines


def stata_code(fit: Fit, is_simulated: bool) -> str:
    valid = " & ".join(
        f"inlist({d.code}, {', '.join(map(str, range(1, d.levels + 1)))})"
        for d in fit.likelihood.form.instrument.dimensions
    )
    lines = [f"* {line}" for line in _about(fit, is_simulated)] + [f"generate double value = 1 if {valid}"]
    return "\n".join([*lines, *(f"quietly replace value = value {loss}" for loss in _losses(fit)), ""])


def r_code(fit: Fit, is_simulated: bool) -> str:
    valid = " & ".join(f"{d.code} %in% 1:{d.levels}" for d in fit.likelihood.form.instrument.dimensions)
    lines = [f"# {line}" for line in _about(fit, is_simulated)]
    lines += ["score <- function(data) {", "  data$value <- with(data, {", "    value <- (1"]
    lines += [f"      {loss}" for loss in _losses(fit)]
    return "\n".join([*lines, "    )", f"    ifelse({valid}, value, NA)", "  })", "  data", "}", ""])
