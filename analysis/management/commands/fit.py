from argparse import SUPPRESS, ArgumentParser
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.conf import settings

from analysis.estimation.options import CHOICES, RECIPES, Model, flag
from analysis.management.options import add_cleaning_options
from fieldwork.actions.audit import audit
from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.folders import staged
from groundwork.phrases import counted

HELP = {
    "data": "which answers to fit (default: hybrid)",
    "form": "main effects, or cross-attribute level effects",
    "censor": "an answer at the floor (-1) means that or lower",
    "censor_top": "an answer of 1 means that or higher",
    "censor_zero": "0 means 0 or lower where lead time was not shown",
    "intervals": "read each answer as the interval that its path gives",
    "errors": "of the cTTO values",
    "link": "of the choices",
    "heteroscedastic": "the cTTO error's log SD is linear in the levels",
    "heteroscedastic_choices": "the same for the choices' scale",
    "random_intercept": "a normal intercept for each person's cTTO values",
    "intercept": "a constant loss for every state but full health",
    "rescale": "instead, divide all values by 1 less the intercept",
    "terms": "extra terms, such as N45,D1,K45^2,MO*AD",
    "stepwise": "choose among the extra terms",
    "monotone": "no step between levels below 0",
    "weights": "use the sampling weights",
    "robust_regression": "as Stata's rreg",
    "tune": "its tuning constant (default: 7)",
    "anchor": "put choices alone on the QALY scale",
    "se": "kind of standard error (default: clustered)",
    "bootstrap": "standard errors from this many resamples of people",
    "seed": "of the bootstrap",
}


class Command(PlainCommand):
    help = "Fit a value-set model. With no options, the main-effects hybrid."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        add_cleaning_options(parser)
        parser.add_argument("--tables-only", action="store_true", help="write no PDF")
        parser.add_argument("--recipe", default="", help=f"a published analysis: spain, {', '.join(RECIPES)}")
        group = parser.add_argument_group("model options")
        for option in fields(Model):
            kind: dict[str, Any] = {"type": {"terms": str, "tune": float}.get(option.name, int)}
            if option.name in CHOICES:
                kind = {"choices": list(filter(None, CHOICES[option.name]))}
            elif option.default is False:
                kind = {"action": "store_true"}
            group.add_argument(flag(option.name), default=SUPPRESS, help=HELP[option.name], **kind)

    def handle(self, *, study: str, out: Path, tables_only: bool, **given: Any) -> None:
        from analysis.modelling.runs import run_model, write_run
        from analysis.value_sets.downloads import left_over
        from analysis.weighting.standing import weights_warning
        from fieldwork.loading import load_dataset

        found = find_study(study)
        options = {name: given[name] for name in (*HELP, "recipe", "raw", "rules") if name in given}
        no_pdf = None
        with staged(out) as folder, terminal_progress() as progress:
            dataset = load_dataset(found)
            run = run_model(dataset, progress=progress, **options)
            write_run(run, folder, settings.VERSION)
            stale = left_over(folder, out)
            if not tables_only:
                from analysis.modelling.job import write_report

                progress(0.9, "Writing the report")
                runs = {given["recipe"].title() or "The model": run}
                no_pdf = write_report(found, dataset, runs, folder, []).get("no_pdf")
        audit(study=found, by=None, action="Fitted a model", detail=run.fit.model.flags)
        sample = run.fit.likelihood.sample
        answers = (
            f"{counted(sample.rows, 'answer')} from {counted(sample.counts['people'], 'person', 'people')}"
        )
        self.stdout.write(
            "\n".join([f"Fitted {answers}, and wrote the results to {out}.", *run.fit.notes, *stale])
        )
        if run.fit.model.weights and (warning := weights_warning(found)):
            self.stdout.write(warning)
        if no_pdf:
            raise InputError(no_pdf)
