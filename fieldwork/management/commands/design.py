from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.template.loader import render_to_string

from fieldwork.protocol.files import example, load_protocol
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.folders import all_or_nothing
from groundwork.source import Source


class Command(PlainCommand):
    help = "Report on a cTTO or DCE design, or generate one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("part", choices=["ctto", "dce"])
        parser.add_argument(
            "--protocol", type=Path, metavar="FILE.toml", help="gives the instrument and design"
        )
        parser.add_argument(
            "--levels", help="an instrument without a protocol, by its worst state, such as 33333"
        )
        parser.add_argument("--priors", type=Path, metavar="FILE", help="a table with term and estimate")
        parser.add_argument(
            "--margin", type=float, help="half-width of the 95%% intervals, for the sample size"
        )
        parser.add_argument("--variance", type=float, help="of one cTTO answer; default: 0.25")
        parser.add_argument(
            "--correlation", type=float, help="between one person's cTTO answers; default: 0.5"
        )
        parser.add_argument(
            "--loss", help="people you expect to lose, as a percentage (20%%) or a share (0.2)"
        )
        parser.add_argument(
            "--difference",
            type=float,
            help="between two arms' mean cTTO values; says how many people each needs",
        )
        what = parser.add_mutually_exclusive_group()
        what.add_argument("--check", type=Path, metavar="FILE", help="report on this design file")
        what.add_argument("--out", type=Path, metavar="FILE.csv", help="generate a design and write it here")
        parser.add_argument(
            "--blocks", type=int, help="default: 10 for cTTO, 28 for DCE, or more for a larger instrument"
        )
        parser.add_argument("--per-block", type=int, help="default: 10 for cTTO, 7 for DCE")
        parser.add_argument(
            "--overlap", type=int, default=0, help="dimensions at the same level in each pair"
        )
        parser.add_argument("--seed", type=int, default=1)

    def handle(self, *, part: str, out: Path | None, check: Path | None, **options: Any) -> None:
        from fieldwork.designs.assessment import Assumptions, to_recruit
        from fieldwork.designs.experiment import people_in_each_arm
        from fieldwork.designs.generation import generate
        from fieldwork.designs.priors import read_priors
        from fieldwork.designs.review import margin_for, review
        from fieldwork.protocol.design_files import as_table, read_blocks
        from fieldwork.protocol.instrument import instrument_with_worst
        from groundwork.tables.writer import write_csv

        if part == "dce" and (options["variance"], options["correlation"]) != (None, None):
            raise InputError("--variance and --correlation are for cTTO. For choices, give --priors.")
        if part == "dce" and options["difference"] is not None:
            raise InputError("--difference is for cTTO.")
        margin = margin_for(part, options["margin"])
        assumed = Assumptions.given(options["variance"], options["correlation"], options["loss"])
        protocol = load_protocol(options["protocol"]) if options["protocol"] else example("standard")
        instrument = instrument_with_worst(options["levels"]) if options["levels"] else protocol.instrument
        priors = read_priors(options["priors"] and Source.at(options["priors"]), instrument)
        if out:
            size = {name: options[name] for name in ("blocks", "per_block", "overlap", "seed")}
            with terminal_progress() as progress:
                blocks = generate(part, instrument, priors=priors, progress=progress, **size)
        else:
            blocks = read_blocks(Source.at(check), part) if check else list(getattr(protocol.design, part))
        found = review(part, blocks, instrument, priors, margin, assumed)
        in_each_arm = None
        if options["difference"] is not None:
            in_each_arm = people_in_each_arm(options["difference"], found.tasks / found.blocks, assumed)
        if out:
            with all_or_nothing(out.parent) as folder:
                write_csv(as_table(blocks, part), folder / out.name)
        self.stdout.write(render_to_string("fieldwork/design_review.txt", {"review": found}))
        if in_each_arm:
            self.stdout.write(
                f"\nPeople in each of two arms, to show a difference of {options['difference']:g} with 80% power: "
                f"{in_each_arm:,} usable, {to_recruit(in_each_arm, assumed.loss):,} recruited"
            )
