"""The methods that put a value set to work, a folder for each. `docs/methods.md` describes them.

In a method's folder:

    calculation.py  from arrays and frames to an `Outcome`
    reading.py      from a user's file and options to the calculation's inputs
    plots.py        from the outcome's tables to figures
    method.py       declares the method: its name, its columns, and how its results are shown
    arguments.py    its command's help and arguments, with no pandas, so that --help is quick
    form.py         its form on the Outcomes page; the only one of these that uses Django

`shared` has what the folders build on, `catalogue.py` lists the methods, and `jobs.py` runs them for the pages.
"""
