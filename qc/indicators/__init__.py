"""What QC watches for. Each indicator is a class with its column, title, advice and measure. No Django.

`base` has the sorts of indicator, `tracks` weighs an interview as evidence, and `watch` turns weights into alerts.

The limits of the four flags are settings of the study, and their defaults are Ramos-Goñi's (2018). The alerts are
our own, and a comment beside each of their numbers says how it was chosen:

- *Tuned* means chosen by running the `misconduct` benchmark, on other seeds than those that it reports. Its aim is
  that at most 5% of honest interviewers are ever alerted, and that 90% of cheats are caught within 30 interviews.
  They were chosen together. None has a derivation of its own, and there is no record of what else was tried.
- *A judgement* has no source, and no record of being tuned. The benchmark only checks that the whole works with it.

The benchmark has real values and choices, from Norway. Its timings, moves, own health and cheats are made up, so no
number about those has been checked against real interviews. See "Alerts" in docs/benchmarks.md.
"""

from qc.indicators import clock, conduct, flags, habits, pace, respondents
from qc.indicators.base import Alarm, Flag, Indicator, Sign
from qc.indicators.heaping import Heaping

# The files have their columns in these orders, so a new one goes last.
FLAGS: tuple[Flag, ...] = (
    flags.NoLeadTime(),
    flags.ShortExample(),
    flags.ShortMainTasks(),
    flags.SevereInconsistency(),
)
TRAITS: tuple[Indicator, ...] = (
    respondents.NonTrader(),
    respondents.WorstNotLowest(),
    respondents.Inconsistent(),
)
SIGNS: tuple[Sign, ...] = (
    conduct.WaitedOut(),
    conduct.TokenDemonstration(),
    conduct.RepeatedPaths(),
    conduct.FastClicks(),
    conduct.EvenClicks(),
    clock.Overlap(),
    conduct.QuickChoices(),
    conduct.AtTheLimit(),
    clock.AtNight(),
    conduct.RepeatedHealth(),
)
ALARMS: tuple[Alarm, ...] = (
    *SIGNS,
    pace.Rushing(),
    pace.Drift(),
    Heaping(),
    habits.ValuePattern(),
    habits.Moves(),
    habits.Choices(),
    habits.ValueLevel(),
)
