import re
import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from evenpoint.environment import VARIABLES
from tests.support.installation import ROOT, Installation
from tests.support.mail_server import mail_server

REFUSED = {
    "EVENPOINT_URL": [
        "study.example.org",
        "https://study.example.org/study",
        "https://study.example.org:84430",
        "https://me:s3cret@study.example.org",
        "https://study.example.org?a",
        "https://[::1",
    ],
    "EVENPOINT_PROXY": ["localhost", "127.0.0.0/8"],
    "DATABASE_URL": [
        "localhost/name",
        "postgress://me:s3cret@localhost/name",
        "mysql://me:s3cret@localhost/name",
        "postgres://me:s3cret@localhost:port/name",
        "postgres://me:s3cret#1@localhost/name",
        "postgres://me:12/s3cret@localhost/name",
        "postgres://me:s3cret@localhost",
        "sqlite://",
        "sqlite://:memory:",
    ],
    "CELERY_BROKER_URL": [
        "localhost:6379",
        "reddis://:s3cret@localhost/0",
        "redis://:s3cret@localhost:port/0",
        "redis://:s3cret@localhost/jobs",
    ],
    "EVENPOINT_FILES": [__file__, f"{__file__}/files"],
    "EVENPOINT_HOME": [__file__],
    "EVENPOINT_SMTP_URL": [
        "smtp+ssl://me:s3cret@localhost",
        "smtp://me:s3cret@localhost?ssl=true",
        "smtps://me:s3cret@localhost:port",
        "smtps://me:s3cret/1@localhost",
        "smtps://",
        "localhost",
    ],
    "EVENPOINT_MAIL_FROM": ["The study", "a@example.org\nb@example.org"],
    "EVENPOINT_LEASE_SECONDS": ["1m", "0", "-5", "nan", "inf"],
    "EVENPOINT_BACKUP_FOLDER": ["backups", __file__],
    "EVENPOINT_BACKUP_HOURS": ["12"],  # without a folder
}
ACCEPTED = [
    ("EVENPOINT_URL", "HTTPS://study.example.org:8443/", "PUBLIC_URL", "https://study.example.org:8443"),
    ("EVENPOINT_URL", "", "PUBLIC_URL", ""),
    ("EVENPOINT_SMTP_URL", "smtp+tls://me%40example.org:a%2Fb@localhost/", "EMAIL_HOST_PASSWORD", "a/b"),
    ("EVENPOINT_SMTP_URL", "smtps://me@example.org:a@b@localhost", "EMAIL_PORT", 465),
    ("EVENPOINT_SMTP_URL", "smtp://me:s3cret@localhost:2525", "EMAIL_PORT", 2525),
    ("EVENPOINT_LEASE_SECONDS", "0.5", "JOB_LEASE_SECONDS", 0.5),
    ("EVENPOINT_MAIL_FROM", "Étude <a@example.org>", "DEFAULT_FROM_EMAIL", "Étude <a@example.org>"),
    ("EVENPOINT_PROXY", "::1", "PUBLIC_URL", ""),
    ("EVENPOINT_PROXY", "*", "PUBLIC_URL", ""),
    ("EVENPOINT_SERVICE_HOST", "another program's", "PUBLIC_URL", ""),
]


@pytest.fixture
def settings_with(monkeypatch, tmp_path):
    for name in VARIABLES:
        monkeypatch.delenv(name, raising=False)

    def load(**variables):
        for name, value in ({"EVENPOINT_HOME": str(tmp_path / "home")} | variables).items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(str(ROOT / "evenpoint/settings.py"))

    return load


@pytest.mark.parametrize(("name", "value"), [(name, value) for name in REFUSED for value in REFUSED[name]])
def test_a_wrong_setting_is_named_without_its_password(settings_with, tmp_path, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        settings_with(**{name: value})
    assert "s3cret" not in str(refusal.value)
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(("name", "value", "setting", "expected"), ACCEPTED)
def test_a_setting_that_works_is_accepted(settings_with, name, value, setting, expected):
    assert settings_with(**{name: value})[setting] == expected


@pytest.mark.parametrize(
    ("database", "name", "broker"),
    [
        ("postgres://me:a%40b@localhost:5433/name?sslmode=require", "name", "rediss://:a%2Fb@localhost:6380"),
        ("postgresql:///name?host=/run/postgresql", "name", "redis+socket:///run/redis.sock"),
        ("POSTGRES://?service=study", "", "redis://localhost/"),
        ("pgsql://%2Frun%2Fpostgresql/name", "name", "amqp://me:s3cret@localhost//;amqp://127.0.0.2//"),
        ("sqlite:////data/me@work/name", "/data/me@work/name", "sqla+sqlite:////data/broker"),
    ],
)
def test_every_usual_form_of_database_and_broker_is_accepted(settings_with, database, name, broker):
    loaded = settings_with(DATABASE_URL=database, CELERY_BROKER_URL=broker)
    assert (loaded["DATABASES"]["default"]["NAME"], loaded["CELERY_BROKER_URL"]) == (name, broker)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("EVENPOINT_SMPT_URL", "EVENPOINT_SMTP_URL"),
        ("EVENPOINT_DATABASE_URL", "DATABASE_URL"),
        ("EVENPOINT_BROKER_URL", "CELERY_BROKER_URL"),
        ("evenpoint_url", "EVENPOINT_URL"),
    ],
)
def test_a_misspelt_variable_is_refused(settings_with, given, meant):
    with pytest.raises(ImproperlyConfigured, match=f"{given} is not a setting. Did you mean {meant}"):
        settings_with(**{given: "anything"})


@pytest.mark.parametrize("count", ["0", "0.5", "all"])
def test_at_least_one_backup_is_kept(settings_with, tmp_path, count):
    with pytest.raises(ImproperlyConfigured, match="EVENPOINT_BACKUP_KEEP must be"):
        settings_with(EVENPOINT_BACKUP_FOLDER=str(tmp_path), EVENPOINT_BACKUP_KEEP=count)


def test_the_manual_lists_exactly_the_variables_that_are_read():
    manual = (ROOT / "docs/administrators.md").read_text()
    assert tuple(re.findall(r"^\| `([A-Z_]+)` \|", manual, re.MULTILINE)) == VARIABLES


def test_an_unknown_mail_scheme_stops_a_command_before_the_password_is_sent(tmp_path):
    with mail_server() as post:
        site = Installation(
            tmp_path / "home", EVENPOINT_SMTP_URL=f"smtp+ssl://me:s3cret@127.0.0.1:{post.port}"
        )
        done = site.attempt("sendtestemail", "a@example.org")
    assert (done.returncode, done.stderr.count("\n"), post.commands) == (1, 1, [])
    assert "EVENPOINT_SMTP_URL must look like" in done.stderr


def test_an_option_that_postgresql_lacks_is_named(tmp_path):
    site = Installation(
        tmp_path / "home", DATABASE_URL="postgres://me:s3cret@127.0.0.1/name?ssl_mode=require"
    )
    assert (
        site.attempt("invite", "a").stderr
        == 'DATABASE_URL cannot be used: invalid connection option "ssl_mode"\n'
    )


def test_the_server_warns_of_what_it_ignores_and_of_an_unencrypted_password(tmp_path):
    doubtful = {"EVENPOINT_PORT": "9000", "EVENPOINT_SMTP_URL": "smtp://me:s3cret@127.0.0.2"}
    with Installation(tmp_path / "home", **doubtful) as site:
        site.serve("--web-only")
        assert "EVENPOINT_PORT is not a setting, and is ignored." in site.log.read_text()
        assert "EVENPOINT_SMTP_URL sends its password unencrypted." in site.log.read_text()
