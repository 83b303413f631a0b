"""A page's form, as a browser holds it and sends it."""

from django.core.files.uploadedfile import SimpleUploadedFile


def csv_file(text, name="table.csv"):
    return SimpleUploadedFile(name, text.encode())


class OpenForm:
    def __init__(self, client, address, name="form"):
        self._client, self._address, self._name = client, address, name
        self._read(client.get(address).context[name])

    def _read(self, form):
        forms = [form.management_form, *form] if hasattr(form, "management_form") else [form]
        values = {field.html_name: field.value() for one in forms for field in one}
        self.values = {
            name: value for name, value in values.items() if value is not None and value is not False
        }
        self.values |= {
            "csrfmiddlewaretoken": "as a browser sends it",
            "as_shown": vars(form).get("as_shown", ""),
        }

    def save(self, **changes):
        """In a name, __ stands for a dot. If the form comes back, it can be saved again."""
        changes = {name.replace("__", "."): value for name, value in changes.items()}
        page = self._client.post(self._address, self.values | changes, follow=True)
        if not page.redirect_chain:
            self._read(page.context[self._name])
        return page


def word(client, code, arm="", **texts):
    """Saves each text on the screen that it belongs to. In a key, __ stands for a dot. Returns the last page."""
    address = f"/studies/one/protocol/languages/{code}/"
    keys = {key.replace("__", "."): text for key, text in texts.items()}
    for listed in client.get(address, {"arm": arm}).context["screens"]:
        here = {text.key: keys.pop(text.key) for text in listed.texts if text.key in keys}
        if here:
            page = OpenForm(client, listed.address).save(**here)
    assert not keys
    return page
