from django.contrib.auth.decorators import login_not_required
from django.urls import path

from groundwork.deferred import deferred
from qc.views import quiz, reports

for_devices = [
    path(
        "interviews/<slug:code>/feedback",
        login_not_required(deferred("qc.views.trainee.feedback")),  # it answers 401 itself, in JSON
        name="api_feedback",
    ),
]
urlpatterns = [
    path("", deferred("qc.views.dashboard.dashboard"), name="dashboard"),
    path("indicators/", deferred("qc.views.dashboard.indicators"), name="indicators"),
    path("interviewers/", deferred("qc.views.interviewers.interviewer"), name="interviewer"),
    path("interviewers/evidence/", deferred("qc.views.interviewers.evidence"), name="evidence"),
    path("interviewers/note/", deferred("qc.views.decisions.note"), name="note_outcome"),
    path("interviewers/decide/", deferred("qc.views.decisions.decide"), name="decide_on_interviewer"),
    path(
        "decisions/<int:decision_id>/reverse/",
        deferred("qc.views.decisions.reverse_one"),
        name="reverse_decision",
    ),
    path("interviews/", deferred("qc.views.interview_list.interviews"), name="interviews"),
    path("interviews/<int:interview_id>/", deferred("qc.views.interviews.interview_page"), name="interview"),
    path("interviews/<int:interview_id>/replay/", deferred("qc.views.interviews.replay"), name="replay"),
    path(
        "interviews/<int:interview_id>/decide/",
        deferred("qc.views.interviews.decide"),
        name="decide_on_interview",
    ),
    path(
        "interviews/<int:interview_id>/correct/",
        deferred("qc.views.corrections.correct"),
        name="correct_interview",
    ),
    path(
        "interviews/<int:interview_id>/version/", deferred("qc.views.versions.choose"), name="choose_version"
    ),
    path("imports/<int:import_id>/undo/", deferred("qc.views.imports.undo"), name="undo_import"),
    path("call-backs/", deferred("qc.views.call_backs.call_backs"), name="call_backs"),
    path("call-backs/add/", deferred("qc.views.call_backs.add"), name="add_call_backs"),
    path("call-backs/<int:call_back_id>/", deferred("qc.views.call_backs.record"), name="record_call_back"),
    path("training/", deferred("qc.views.training.training"), name="training"),
    path("training/needs/", deferred("qc.views.training.needs"), name="clearance_needs"),
    path("training/<int:member_id>/", deferred("qc.views.training.clearance"), name="clearance"),
    path("quiz/", quiz.quiz, name="quiz"),
    path("quiz/<int:result_id>/", quiz.quiz_result, name="quiz_result"),
    path("reports/", reports.reports, name="reports"),
    path("my-feedback", reports.own_feedback, name="own_feedback"),
]
