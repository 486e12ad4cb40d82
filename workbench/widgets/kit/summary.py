"""A view's banner, headlines and notes as HTML. A button sends its label to the kernel."""

from collections.abc import Callable, Iterable, Sequence
from html import escape

from workbench.plots.content import Content, Headline, Note
from workbench.wording import counted

MOST_NOTES = 3
_GRAVITY = ("error", "warning", "info")

Labels = Callable[[Note], Iterable[str]]
"""The labels of the buttons that settle a note."""


def banner_html(content: Content, labels: Labels) -> str:
    """It counts the cautions, which stand below the charts and may be out of sight."""
    if (banner := content.banner) is None:
        return ""
    count = sum(note.level != "info" and not note.leads for note in content.notes)
    cautions = f"⚠ {counted(count, 'caution')} below" if count else ""
    requirement = escape(banner.requirement).replace(" %", "&nbsp;%")
    lines = "".join(
        f'<div class="bw-verdict-remark bw-{note.level}">{_with_buttons(note, labels)}</div>'
        for note in banner.remarks
    )
    return (
        f'<section class="bw-verdict" data-status="{escape(banner.status)}" aria-label="Verdict">'
        f'{headline_html(banner.lead)}<div class="bw-verdict-text">'
        f'<div><b class="bw-verdict-status">{escape(banner.title)}</b> '
        f'<span class="bw-verdict-reason">{escape(banner.reason)}</span> '
        f'<span class="bw-verdict-cautions">{cautions}</span></div>'
        f'<div class="bw-verdict-case">{escape(banner.part)}: '
        f"<b>{requirement}</b></div>{lines}</div></section>"
    )


def headline_html(headline: Headline) -> str:
    label, value, detail = map(escape, (headline.label, headline.value, headline.detail))
    wordy = " bw-wordy" if len(headline.value) > 18 else ""
    return (
        f'<div class="bw-headline" title="{escape(headline.help)}">'
        f'<div class="bw-headline-label">{label}</div>'
        f'<div class="bw-headline-value{wordy}">{value}</div>'
        f'<div class="bw-headline-detail">{detail}</div></div>'
    )


def notes_html(notes: Sequence[Note], labels: Labels) -> tuple[str, str]:
    """Those above the results, and those below. Only the gravest few show until asked for."""
    ordered = sorted(notes, key=lambda note: (not note.leads, _GRAVITY.index(note.level)))
    weighty = sum(note.leads or note.level != "info" for note in ordered)
    shown = min(max(weighty, 1), MOST_NOTES)  # a mere remark shows only if it stands first
    drawn = [finding_html(note, labels, at >= shown) for at, note in enumerate(ordered)]
    leading = sum(note.leads for note in ordered)
    if (folded := len(drawn) - shown) > 0:
        # Where a leading note is folded away, the way to it must be at the top too.
        leading = len(drawn) if leading > MOST_NOTES else leading
        drawn[-1] += (
            '<button class="bw-more" data-folds>'
            f"<span>{folded} more</span><span>Show fewer</span></button>"
        )
    return "".join(drawn[:leading]), "".join(drawn[leading:])


def finding_html(note: Note, labels: Labels, folded: bool = False) -> str:
    role = "alert" if note.level == "error" else "status"
    classes = f"bw-note bw-finding bw-{note.level}{' bw-folded' if folded else ''}"
    return f'<div class="{classes}" role="{role}">{_with_buttons(note, labels)}</div>'


def _with_buttons(note: Note, labels: Labels) -> str:
    buttons = (
        f'<button class="bw-button" data-sends="{label}">{label}</button>'
        for label in map(escape, labels(note))
    )
    return f"<span>{escape(note.text)}</span>{''.join(buttons)}"
