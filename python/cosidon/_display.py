"""A certificate as a notebook shows it: what it proves, a table of users, a figure."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from math import log2

from ._errors import Error, LimitError, NegativeError
from ._native import Certificate

# A size of more bits is shown as a power of two. Python declines to print huge ints.
MOST_BITS_SHOWN = 100
CONDITION = "It holds if a uniquely decodable code has the seed's weight distributions."


def certificate_html(certificate: Certificate) -> str:
    """Checks the certificate first, so that a false one never looks like a result."""
    try:
        certificate.check()
    except NegativeError as reason:
        return paragraph(f"This certificate is false: {reason}.")
    except Error as reason:
        claim = f"This certificate claims {statement(certificate)}"
        return paragraph(f"{claim}, but it could not be checked: {reason}.")

    parts = [paragraph(f"Checked: {statement(certificate)}.")]
    if certificate.conditional:
        parts.append(paragraph(CONDITION))
    parts.append(paragraph(f"Standing: {certificate.standing()}."))
    parts.append(table_of_users(certificate))
    parts.append(figure(certificate))
    return "<div>\n" + "\n".join(parts) + "\n</div>"


def statement(certificate: Certificate) -> str:
    return (
        f"a uniquely decodable code with {certificate.users} users, "
        f"dimension {certificate.dimension} ({certificate.n} blocks) "
        f"and sum rate at least {certificate.rate}"
    )


def table_of_users(certificate: Certificate) -> str:
    rows = [row("th", ["user", "scores kept", "size"])]
    users = zip(certificate.windows, certificate.sizes)
    for user, (window, size) in enumerate(users, start=1):
        if window is None:
            kept = (
                f"glued: low half up to {certificate.low_max}, "
                f"high half from {certificate.high_min}"
            )
        else:
            least, most = window
            kept = f"{least} to {most}"
        rows.append(row("td", [str(user), kept, size_in_brief(size)]))
    return "<table>\n" + "\n".join(rows) + "\n</table>"


def size_in_brief(size: int) -> str:
    if size.bit_length() <= MOST_BITS_SHOWN:
        return str(size)
    return f"≈ 2^{log2(size):.4f}"


def figure(certificate: Certificate) -> str:
    try:
        return certificate.figure()
    except LimitError as reason:
        return paragraph(f"There is no figure: {reason}.")


def row(tag: str, cells: Sequence[str]) -> str:
    joined = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
    return f"<tr>{joined}</tr>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"
