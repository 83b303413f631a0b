"""The files that the administrators' guide prints, given to the programs that will read them."""

import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from tests.support.installation import ROOT, Installation

# It parses a file of variables as EnvironmentFile= does, and needs no running systemd.
SYSTEMD_READER = "/usr/lib/systemd/user-environment-generators/30-systemd-environment-d-generator"


def output(*command, **variables):
    return subprocess.run(command, env=variables, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def documented(tmp_path):
    """Gives one of the files, with every path in it moved into the test's own folder."""
    manual = (ROOT / "docs/administrators.md").read_text()

    def text_of(path):
        text = re.search(rf"```\w+\n# {re.escape(path)}\b.*\n([^`]+)```", manual)[1]
        return re.sub(r"/(etc|var|opt|backups)/", rf"{tmp_path}/\1/", text)

    program, variables = tmp_path / "opt/evenpoint/bin/evenpoint", tmp_path / "etc/evenpoint.env"
    for path in program, variables:
        path.parent.mkdir(parents=True)
    program.write_text(f'#!/bin/sh\nPYTHONPATH={ROOT} exec {sys.executable} -m evenpoint "$@"\n')
    program.chmod(0o700)
    variables.write_text(text_of("/etc/evenpoint.env"))
    return text_of


@pytest.mark.slow
def test_systemd_and_a_shell_get_the_same_settings_with_their_percent_signs(documented, tmp_path):
    unit, variables = tmp_path / "evenpoint.service", tmp_path / "etc/evenpoint.env"
    unit.write_text(documented("/etc/systemd/system/evenpoint.service"))
    parsed = output("/usr/bin/systemd-analyze", "verify", "--man=no", unit, SYSTEMD_LOG_LEVEL="debug")
    assert re.findall(r"\t(Environment\w*): (.*)", parsed) == [("EnvironmentFile", str(variables))]

    (tmp_path / "environment.d").mkdir()
    (tmp_path / "environment.d/evenpoint.conf").symlink_to(variables)
    by_systemd, by_shell = (
        dict(re.findall(r"^(EVENPOINT_\w+)=(.*)", printed, re.MULTILINE))
        for printed in (
            output(SYSTEMD_READER, XDG_CONFIG_HOME=str(tmp_path)),
            output("/bin/sh", "-c", f"set -a && . {variables} && env"),
        )
    )
    assert by_systemd == by_shell
    assert urlsplit(by_systemd["EVENPOINT_SMTP_URL"]).username == "study%40example.org"


def test_the_line_for_cron_saves_the_real_installation(documented, tmp_path):
    Installation(tmp_path / "var/lib/evenpoint", on_servers=False).create_study("one")
    command = documented("/etc/cron.d/evenpoint").strip().split(maxsplit=6)[6]
    # crontab(5): a % ends the command, unless it has a backslash, which is then dropped.
    command = re.split(r"(?<!\\)%", command)[0].replace(r"\%", "%")
    printed = output("/bin/sh", "-c", command, PATH="/usr/bin:/bin", HOME=str(tmp_path))
    assert "Contents: 1 study" in printed
    (made,) = (tmp_path / "backups").iterdir()
    assert re.fullmatch(r"evenpoint-\d{4}-\d\d-\d\d\.zip", made.name)
