from pathlib import Path

from fieldwork.actions.simulate import simulate_interviews
from fieldwork.actions.stock import return_stock
from fieldwork.models import Job
from fieldwork.simulation.respondent import harshness_for, true_worst_value
from groundwork.progress import Progress


def run_simulation(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    """Into a new copy of a study, so a second run only adds the interviews that the first did not reach."""
    study = job.study
    options = job.options
    return_stock(study=study, interviews=study.interviews.filter(simulated=True), by=job.by)
    left = options["interviews"] - study.interviews.started().count()
    if left > 0:
        simulate_interviews(
            study=study,
            interviews=left,
            interviewers=options["interviewers"],
            seed=options["seed"],
            conduct=[] if options["with_careless"] else ["careful"],
            planted=options["planted"],
            coin_tossers=options.get("coin_tossers") or 0,
            by=job.by,
            progress=progress,
        )
    protocol = study.protocol
    planted = [
        (arm, difference, true_worst_value(protocol.instrument, harshness_for(difference, protocol, arm)))
        for arm, difference in options["planted"].items()
    ]
    return {"worst_value": true_worst_value(protocol.instrument), "planted": planted}
