from django.urls import path

from qc.views import dashboard, interviewers, interviews, reports

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("indicators/", dashboard.indicators, name="indicators"),
    path("interviewers/", interviewers.interviewer, name="interviewer"),
    path("interviewers/decide/", interviewers.decide, name="decide_on_interviewer"),
    path("decisions/<int:decision_id>/reverse/", interviewers.reverse_one, name="reverse_decision"),
    path("interviews/", interviews.interviews, name="interviews"),
    path("interviews/<int:interview_id>/", interviews.interview, name="interview"),
    path("interviews/<int:interview_id>/replay/", interviews.replay, name="replay"),
    path("interviews/<int:interview_id>/decide/", interviews.decide, name="decide_on_interview"),
    path("reports/", reports.reports, name="reports"),
    path("my-feedback", reports.own_feedback, name="own_feedback"),
]
