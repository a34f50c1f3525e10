"""Telling and asking in a terminal."""

from textwrap import fill

from ...base.errors import Refusal
from ...base.language import _
from ..terminal import Terminal


def say(text: str) -> None:
    print(fill(text, 79, break_long_words=False, break_on_hyphens=False), flush=True)


class Prompts:
    """With a machine connected, questions go through its terminal, which keeps the link alive meanwhile."""

    def __init__(self, terminal: Terminal | None) -> None:
        self.terminal = terminal

    def ask(self, question: str, default: str = "") -> str:
        prompt = f"{question} [{default}]: " if default else f"{question}: "
        try:
            return (self.terminal.ask(prompt) if self.terminal else input(prompt)).strip() or default
        except EOFError:
            raise Refusal(_("The input ended before the step did. Earlier results are saved.")) from None

    def agrees(self, question: str) -> bool:
        """A bare Enter is no answer, so that one pressed twice moves nothing."""
        while True:
            answer = self.ask(_("{question} (y/n)").format(question=question)).lower()
            if answer in ("y", "yes", "s", "si", "sí", "n", "no"):
                return not answer.startswith("n")
