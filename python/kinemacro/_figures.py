"""Drawings and reports, which a notebook shows and a file can hold."""

from __future__ import annotations

import html
import os
from pathlib import Path
from typing import ClassVar

from .errors import UsageError


class _Text(str):
    __slots__ = ()
    _suffix: ClassVar[str]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it to a file."""
        if Path(path).suffix.lower() in {".svg", ".html", ".pdf", ".png", ".jpg", ".jpeg", ".gif", ".eps"} - {
            self._suffix
        }:
            raise UsageError(f"this is no {Path(path).suffix} file; give a name that ends in {self._suffix}")
        Path(path).write_text(self, encoding="utf-8")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)} characters>"


class Drawing(_Text):
    """The text of an SVG file."""

    __slots__ = ()
    _suffix = ".svg"

    def _repr_svg_(self) -> str:
        return self[self.index("<svg") :]


class Report(_Text):
    """The text of an HTML page that plays a mechanism. It needs no other file."""

    __slots__ = ()
    _suffix = ".html"

    def _repr_html_(self) -> str:
        # The frame keeps the page's script and styles apart from those of the notebook.
        style = "width:100%;height:760px;border:0;resize:vertical"
        return f'<iframe title="Report" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self)}"></iframe>'
