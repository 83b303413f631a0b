"""What happens to an interview that the packages above this one act on, within the same transaction."""

from django.dispatch import Signal

# Both are sent with `interview`.
code_corrected = Signal()
another_version_adopted = Signal()
