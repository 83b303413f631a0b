from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fieldwork.actions.studies import edit_protocol, held_for_editing, working_content
from fieldwork.management.studies import find_study
from fieldwork.protocol.texts import Content
from fieldwork.protocol.translating import StudyLanguage, all_languages, language_code, new_language
from groundwork.commands import PlainCommand
from groundwork.errors import InputError
from groundwork.folders import all_or_nothing
from groundwork.source import Source


def _found_or_new(content: Content, code: str) -> StudyLanguage:
    return StudyLanguage(content, code) if code in all_languages(content) else new_language(content, code)


class Command(PlainCommand):
    help = "Write a language's wording as a spreadsheet, or load it back. Loading adds the language if it is new."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--language", required=True, metavar="CODE")
        way = parser.add_mutually_exclusive_group(required=True)
        way.add_argument("--out", type=Path, metavar="FILE", help=".xlsx or .csv, with key, source and text")
        way.add_argument("--load", type=Path, metavar="FILE")
        parser.add_argument("--insist", action="store_true", help="put it to use even if it is unfinished")
        parser.add_argument("--sheet", default="")
        parser.add_argument("--encoding", default="")

    def handle(self, *, study: str, language: str, out: Path | None, load: Path | None, **given: Any) -> None:
        from fieldwork.protocol.wording_files import read_wording, write_wording

        found = find_study(study)
        code = language_code(language)
        own = _found_or_new(working_content(found), code)
        if out:
            if given["insist"] or given["sheet"] or given["encoding"]:
                raise InputError("--insist, --sheet and --encoding go with --load.")
            with all_or_nothing(out.parent) as folder:
                write_wording(own, folder / out.name)
            self.stdout.write(
                f"Wrote {len(own.needed):,} texts to {out}; {own.untranslated:,} are not translated."
            )
        elif load:
            texts, notes = read_wording(Source.at(load, given["encoding"]), own, given["sheet"])
            with held_for_editing(found) as content:
                changes = _found_or_new(content, code).worded(texts, use_anyway=given["insist"])
                if not edit_protocol(study=found, changes=changes, by=None):
                    notes.append("It waits in the protocol's draft. The page Protocol says what to mend.")
            own = StudyLanguage(working_content(found), code)
            self.stdout.write("\n".join([*notes, own.standing, *own.level_warnings]))
