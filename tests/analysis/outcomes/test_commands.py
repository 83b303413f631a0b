import subprocess
import sys

HELP_OF_EACH = """
import sys, django
from django.core.management import get_commands, load_command_class
django.setup()
for name, app in get_commands().items():
    if app == "analysis":
        load_command_class(app, name).create_parser("evenpoint", name).format_help()
        print(name, "pandas" in sys.modules)
"""


def test_help_does_not_wait_for_pandas():
    lines = subprocess.check_output([sys.executable, "-c", HELP_OF_EACH], text=True).splitlines()
    assert "qalys False" in lines
    assert [line for line in lines if line.endswith("True")] == []
