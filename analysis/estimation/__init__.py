"""Fit value-set models by maximum likelihood. `docs/methods.md` gives the models.

A fit goes through these steps, which `fitting.py` runs:

    options/        what to fit, as a `Model`
    sample.py       the dataset's answers as the *parts* of that model's likelihood: cTTO values, choices, an anchor
    likelihood.py   adds the parts up. They share the coefficients of a *form* of the mean (`forms.py`)
    search.py       finds the optimum, by Newton's method. Every part gives an exact Hessian
    scaling.py      turns the parameters into a value set
    result.py       the `Fit`, with its standard errors and tables
"""
