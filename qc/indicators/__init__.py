"""What QC watches for. Each indicator is a class with its column, title, advice and measure. No Django."""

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
