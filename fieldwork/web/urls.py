from django.contrib.auth import views as auth
from django.urls import include, path

from fieldwork.own_language import in_own_language
from fieldwork.web.second_factor_gate import needs_no_second_factor
from fieldwork.web.views import (
    api,
    attempts,
    jobs,
    learning,
    members,
    offline,
    password_links,
    passwords,
    phases,
    protocol,
    protocol_versions,
    questions,
    retention,
    second_factor,
    simulation,
    studies,
    take,
    take_api,
    wording,
)
from groundwork.deferred import deferred
from groundwork.forms import takes_up_to
from groundwork.source import LARGEST_FILE, MEGABYTE

accounts = [
    path("login/", in_own_language(auth.LoginView.as_view()), name="login"),
    path("logout/", needs_no_second_factor(auth.LogoutView.as_view()), name="logout"),
    path("", second_factor.account, name="account"),
    path("second-factor/", second_factor.give, name="give_second_factor"),
    path("second-factor/set-up/", second_factor.set_up, name="set_up_second_factor"),
    path("second-factors/", second_factor.everyones, name="second_factors"),
    path("password/", passwords.ChangePassword.as_view(), name="password_change"),
    path("reset/", passwords.AskForReset.as_view(), name="password_reset"),
    path(
        "reset/sent/",
        auth.PasswordResetDoneView.as_view(template_name="registration/reset_sent.html"),
        name="password_reset_done",
    ),
    path(
        "reset/<uidb64>/<token>/",
        in_own_language(passwords.ChoosePassword.as_view()),
        name="password_reset_confirm",
    ),
]
for_devices = [
    path("me", api.me, name="api_me"),
    path("language", api.language, name="api_language"),
    path("studies/<slug:slug>/stock", api.stock, name="api_stock"),
    path("studies/<slug:slug>/returns", api.returns, name="api_returns"),
    path("studies/<slug:slug>/unsent", api.unsent, name="api_unsent"),
    path("studies/<slug:slug>/attempts", api.attempts, name="api_attempts"),
    path("studies/<slug:slug>/interviews/<slug:code>", api.interview, name="api_interview"),
    path("studies/<slug:slug>/interviews/<slug:code>/events", api.events, name="api_events"),
]
for_respondents = [
    path("", take.take, name="take"),
    path("withdraw/", take.withdraw, name="take_withdraw"),
    path("opened", take_api.opened, name="take_opened"),
    path("start", take_api.start, name="take_start"),
    path("interview", take_api.interview, name="take_interview"),
    path("events", take_api.events, name="take_events"),
]

in_a_study = [
    path("protocol/", protocol.overview, name="protocol"),
    path("protocol/download", protocol.download, name="protocol_download"),
    path("protocol/download/<int:version>", protocol.download, name="version_download"),
    path("protocol/versions/", protocol_versions.versions, name="protocol_versions"),
    path("protocol/versions/<int:version>/", protocol_versions.version, name="protocol_version"),
    path("protocol/versions/<int:version>/restore/", protocol_versions.restore, name="restore_version"),
    path("protocol/upload/", protocol.upload, name="protocol_upload"),
    path("protocol/preview/", protocol.preview, name="protocol_preview"),
    path("protocol/details/", protocol.details, name="protocol_details"),
    path(
        "protocol/designs/",
        takes_up_to(20 * MEGABYTE)(deferred("fieldwork.web.views.designs.designs")),
        name="designs",
    ),
    path("protocol/quotas/", deferred("fieldwork.web.views.quotas.quotas"), name="quotas"),
    path("protocol/quotas/rescale/", deferred("fieldwork.web.views.quotas.rescale"), name="rescale_quotas"),
    path("protocol/population/", deferred("fieldwork.web.views.quotas.population"), name="population"),
    path(
        "protocol/edit/instrument/", deferred("fieldwork.web.views.instrument.instrument"), name="instrument"
    ),
    path(
        "protocol/instrument.xlsx",
        deferred("fieldwork.web.views.instrument.spreadsheet"),
        name="instrument_file",
    ),
    path("protocol/simulate/", simulation.simulate, name="simulate"),
    path("protocol/edit/arms/", deferred("fieldwork.web.views.arms.arms"), name="arms"),
    path("protocol/edit/online/", deferred("fieldwork.web.views.online.links"), name="online_links"),
    path("protocol/edit/questions/", questions.questions, name="questions"),
    path("protocol/edit/<slug:name>/", protocol.section, name="protocol_section"),
    path("protocol/languages/", wording.new_language, name="new_language"),
    path("protocol/languages/<slug:code>/", wording.wording, name="wording"),
    path("protocol/languages/<slug:code>/preview/", wording.preview_of_screen, name="screen_preview"),
    path(
        "protocol/languages/<slug:code>/spreadsheet",
        deferred("fieldwork.web.views.wording_files.spreadsheet"),
        name="wording_file",
    ),
    path("sample/", deferred("fieldwork.web.views.sample.sample"), name="sample"),
    path("sample/download", deferred("fieldwork.web.views.sample.download"), name="sample_file"),
    path("sample/load/", deferred("fieldwork.web.views.sample.load"), name="load_sample"),
    path("sample/change/", deferred("fieldwork.web.views.sample.change"), name="change_sample"),
    path("sample/attempts/", attempts.attempts, name="attempts"),
    path("sample/attempts/settle/", attempts.settle, name="settle_attempts"),
    path("online/", deferred("fieldwork.web.views.online.online"), name="online"),
    path("online/ids.csv", deferred("fieldwork.web.views.online.ids"), name="online_ids"),
    path("script/", learning.script, name="script"),
    path("script/booklet", learning.script_booklet, name="script_booklet"),
    path("model-interview/", learning.model_interview, name="model_interview"),
    path("pay/", deferred("fieldwork.web.views.pay.pay"), name="pay"),
    path("people/", members.members, name="members"),
    path("people/several/", deferred("fieldwork.web.views.several_members.add"), name="add_members"),
    path("people/links/", password_links.show, name="password_links"),
    path("people/<int:member_id>/", members.member, name="member"),
    path("load-events/", members.load_events, name="load_events"),
    path("import/", takes_up_to(LARGEST_FILE)(deferred("fieldwork.web.views.imports.upload")), name="import"),
    path("import/<int:job_id>/", deferred("fieldwork.web.views.imports.preview"), name="import_preview"),
    path("jobs/<int:job_id>/", jobs.job, name="job"),
    path("jobs/<int:job_id>/cancel/", jobs.cancel, name="cancel_job"),
    path(
        "jobs/<int:job_id>/sample-size/",
        deferred("fieldwork.web.views.designs.sample_size"),
        name="sample_size",
    ),
    path("files/<int:file_id>/", jobs.download, name="download"),
    path("ethics/", deferred("fieldwork.web.views.ethics.ethics"), name="ethics"),
    path(
        "ethics/sheets/<slug:code>/", deferred("fieldwork.web.views.ethics.sheet"), name="information_sheet"
    ),
    path("ethics/register/", deferred("fieldwork.web.views.ethics.register"), name="consent_register"),
    path("phase/", phases.phase, name="phase"),
    path("phase/copy/", studies.copy, name="copy_study"),
    path("retention/", retention.retention, name="retention"),
    path("retention/delete/", retention.delete, name="delete_study"),
    path("audit/", studies.audit_log, name="audit"),
]
urlpatterns = [
    path("", studies.home, name="home"),
    path("new-study/", studies.new_study, name="new_study"),
    path("interview/", offline.interview_app, name="interview_app"),
    path("service-worker.js", offline.service_worker, name="service_worker"),
    path("accounts/", include(accounts)),
    path("take/<slug:slug>/", include(for_respondents)),
    path("api/", include(for_devices)),
    path("studies/<slug:slug>/", include(in_a_study)),
]
