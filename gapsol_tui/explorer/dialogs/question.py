"""A dialog that asks for one line."""

from collections.abc import Callable

from rich.text import Text

from gapsol_tui.toolkit.form import Form
from solver.errors import InputError


class Question(Form):
    """It stays open, with the reason, if `answer` raises `InputError`."""

    def __init__(self, title: str, intro: str, answer: Callable[[str], object], **field: str) -> None:
        super().__init__(title, Text(intro), **field)
        self._answer = answer

    def action_submit(self) -> None:
        try:
            self._answer(
                self.file if self.fields.current == "file" else self.fields.texts[self.fields.current]
            )
        except InputError as error:
            self.refuse(str(error))
        else:
            self.action_close()
