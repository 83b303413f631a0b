import os
import subprocess
import sys

import pytest

from tests.support.installation import Installation

PRINT_A_LOT_THEN_SAVE = """
import sys
for stream in sys.stdout, sys.stderr:
    print("a line\\n" * 50_000, file=stream)
User.objects.create(username="saved")
"""


@pytest.fixture
def laptop(tmp_path):
    return Installation(tmp_path / "home", on_servers=False)


def run(laptop, *arguments, **streams):
    return subprocess.run(
        [sys.executable, "-m", "evenpoint", *arguments], env=laptop.env, check=False, **streams
    )


def test_what_a_windows_code_page_lacks_is_written_another_way(laptop):
    laptop.env["PYTHONIOENCODING"] = "cp1252"
    done = run(laptop, "shell", "--verbosity=0", "-c", "print('Señora Łoś: −0.5')", capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.decode("cp1252") == "Señora \\u0141o\\u015b: -0.5\n"


def test_a_command_whose_reader_has_gone_finishes_its_work(laptop):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as closed:
        assert run(laptop, "shell", "-c", PRINT_A_LOT_THEN_SAVE, stdout=closed, stderr=closed).returncode == 0
        listing = run(laptop, "help", stdout=closed, stderr=subprocess.PIPE)
    assert (listing.returncode, listing.stderr) == (0, b"")
    assert laptop.python("print(json.dumps(User.objects.get().username))") == "saved"
