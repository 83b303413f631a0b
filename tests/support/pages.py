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
