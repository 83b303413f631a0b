"""What QC watches for. Each indicator is a class with its column, title, advice and measure. No Django."""

from qc.indicators import conduct, flags, respondents
from qc.indicators.base import Alarm, Flag, Indicator, Sign
from qc.indicators.drift import Drift
from qc.indicators.value_alert import ValuesDiffer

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
    conduct.Overlap(),
)
ALARMS: tuple[Alarm, ...] = (*SIGNS, Drift(), ValuesDiffer())
