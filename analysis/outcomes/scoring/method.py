from analysis.outcomes.scoring.reading import prepare_scoring
from analysis.outcomes.shared.method import Method, Presentation

# This gives only the preview. The result is the user's own file, which `write_scored` writes back.
SCORING = Method(
    name="score", prepare=prepare_scoring, roles=(), presentation=Presentation(plots=lambda _: {})
)
