from playwright.sync_api import expect

from tests.support.tablet import sign_in


def test_cancel_keeps_the_focus_while_the_progress_moves(site, open_browser, violations):
    number = site.python("print(Study.objects.get().jobs.create(kind='export', title='Export').id)")
    page = open_browser()
    sign_in(page, site.url, "mia")
    page.goto(f"{site.url}/studies/one/jobs/{number}/")
    cancel = page.get_by_role("button", name="Cancel")
    cancel.focus()
    site.python("Job.objects.update(status='running', percent=40, message='Writing the paradata')")
    expect(page.get_by_text("Writing the paradata")).to_be_visible()
    expect(cancel).to_be_focused()
    assert not violations(page)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Cancelled by mia")).to_be_visible()
    assert not violations(page)
    page.get_by_role("button", name="Run it again").click()
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
