from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand
from groundwork.errors import InputError
from groundwork.source import Source


class Command(PlainCommand):
    help = "Rake a study's weights to a population, or load them. Exports and fit --weights then use them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        way = parser.add_mutually_exclusive_group(required=True)
        way.add_argument("--population", type=Path, metavar="FILE", help="with variable, category and share")
        way.add_argument("--load", type=Path, metavar="FILE", help="with weight, and interview or respondent")
        way.add_argument(
            "--remove", action="store_true", help="go back to the weights that were imported, if any"
        )
        parser.add_argument("--trim", type=float, metavar="W", help="the highest weight, where the mean is 1")
        parser.add_argument("--trim-below", type=float, metavar="W", help="the lowest weight")
        parser.add_argument("--sheet", default="")
        parser.add_argument("--encoding", default="")

    def handle(self, *, study: str, population: Path | None, load: Path | None, **given: Any) -> None:
        from analysis.weighting.actions import load_weights, rake_weights, remove_weights
        from analysis.weighting.standing import StudyWeights
        from fieldwork.sampling.population import read_population

        found = find_study(study)
        limits = {"lowest": given["trim_below"], "highest": given["trim"]}
        if population:
            margins = read_population(Source.at(population, given["encoding"]), given["sheet"])
            rake_weights(study=found, population=margins, by=None, **limits)
        elif set(limits.values()) != {None}:
            raise InputError("Trimming goes with --population.")
        elif load:
            load_weights(
                study=found, source=Source.at(load, given["encoding"]), sheet=given["sheet"], by=None
            )
        else:
            remove_weights(study=found, by=None)
            self.stdout.write("Removed the study's own weights.")
            return
        standing = StudyWeights(found)
        self.stdout.write("\n".join(filter(None, [standing.summary, *standing.notes, standing.out_of_date])))
