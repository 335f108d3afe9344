"""A link for a phone's camera."""

import segno
from django.utils.safestring import SafeString, mark_safe


def qr_code(text: str) -> SafeString:
    """As SVG, which holds only the squares and nothing of the text."""
    return mark_safe(segno.make_qr(text, error="m").svg_inline(omitsize=True, light="#fff"))
