from analysis.outcomes.instrument_mid.plots import plots
from analysis.outcomes.shared.method import Presentation

# It needs no file, so it is no `Method` of the Outcomes page. Each value set's own page shows it.
INSTRUMENT_MID = Presentation(plots)
