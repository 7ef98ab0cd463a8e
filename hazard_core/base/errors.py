"""The one error that bad input raises."""

from typing import Any

from hazard_core.base.text import T, Text, from_data


class InputError(ValueError):
    """Input that cannot be used. `message` names the cause, and is fit to show a user.

    >>> str(InputError("{name} is empty.", name="sites.csv"))
    'sites.csv is empty.'
    """

    def __init__(self, template: str, /, **values: Any) -> None:
        self.message: Text = T(template, **values) if values else from_data(template)
        super().__init__(self.message)
