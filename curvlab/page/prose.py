"""A notebook's Markdown as the page shows it."""

import re
from html import escape, unescape
from urllib.parse import unquote

from mistune import HTMLRenderer
from voila.exporter import VoilaMarkdownRenderer

from curvlab.widgets.markdown import finished, formula

_LONE_LINK = re.compile(r'<a href="[^"]*\.ipynb[^"]*"[^>]*>(?:(?!</a>).)*</a>', re.DOTALL)
_ATTACHED = re.compile(r"""(?<=[ ])(src|href)=(["'])attachment:(.*?)\2""")


class ProseRenderer(VoilaMarkdownRenderer):
    """Typesets on the server, so that the text needs no script."""

    def inline_math(self, body: str) -> str:
        return formula(body)

    def block_math(self, body: str) -> str:
        return formula(body, display=True)

    def paragraph(self, text: str) -> str:
        """One that is nothing but a link to a lesson is a button."""
        lead = ' class="curvlab-lead-on"' if _LONE_LINK.fullmatch(text) else ""
        return f"<p{lead}>{text}</p>\n"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        if url.startswith("attachment:"):
            # nbconvert raises on a name with a space, or one that is missing, and the page hangs.
            return HTMLRenderer.image(self, text, url, title)
        return super().image(text, url, title)

    def __call__(self, *parts: object) -> str:
        return _ATTACHED.sub(self._embed, finished(super().__call__(*parts)))

    def _embed(self, reference: re.Match[str]) -> str:
        """A picture that was pasted into the cell, whether Markdown or HTML refers to it."""
        name = unescape(reference[3])
        bundle = self.attachments.get(name) or self.attachments.get(unquote(name)) or {}
        for kind, data in bundle.items():
            address = escape(f"data:{kind};base64,{''.join(data)}")
            return f'{reference[1]}="{address}"'
        return reference[0]
