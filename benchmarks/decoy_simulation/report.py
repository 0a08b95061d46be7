"""Turn conversations into tables and transcripts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from statistics import fmean

from .conversation import Conversation
from .reading import words

DISTINCT_ACROSS = 30
_KINDS = ("upi_id", "bank_account", "ifsc_code", "phone_number", "url")
_DETAILS = ("payee", "staff", "office")

Group = Sequence[Conversation]


def _share(part: int, whole: int) -> str:
    return f"{part / whole:.1%}" if whole else "-"


def _won(group: Group, kinds: Sequence[str] = _KINDS) -> str:
    offered = sum(kind in kinds for c in group for kind, _ in c.scammer.offer.identifiers)
    return _share(sum(kind in kinds for c in group for kind, _ in c.won), offered)


def _details_told(group: Group) -> str:
    told = sum(item.topic in _DETAILS for c in group for item in c.scammer.given)
    return _share(told, len(_DETAILS) * len(group))


def _distinct(group: Group) -> str:
    replies = [words(reply) for c in group[:DISTINCT_ACROSS] for reply in c.replies]
    return _share(len(set(replies)), len(replies))


def figures(group: Group) -> dict[str, str]:
    """Measure one group of conversations."""
    repeats = sum(len(c.replies) - len(set(map(words, c.replies))) for c in group)
    return {
        "Conversations": str(len(group)),
        "Identifiers on offer won": _won(group),
        **{f"- {kind}": _won(group, (kind,)) for kind in _KINDS},
        "Sent but not listed by the API": str(sum(len(c.given - c.won) for c in group)),
        "Second payment identifier": _share(sum(c.second_payment for c in group), len(group)),
        "Payee, staff id and office told (not scored)": _details_told(group),
        "Mean turns": f"{fmean(len(c.replies) for c in group):.1f}",
        "Openers not detected": str(sum(not c.opener_detected for c in group)),
        "Repeats within a conversation": str(repeats),
        f"Distinct replies, first {DISTINCT_ACROSS} conversations": _distinct(group),
    }


def table(by_language: Mapping[str, Group]) -> str:
    """Return the figures and endings, overall and by language, as Markdown."""
    # Interleaved, so that the first 30 hold every language.
    everyone = [c for row in zip_longest(*by_language.values()) for c in row if c]
    groups = {"all": everyone, **by_language}
    columns = [figures(group) for group in groups.values()]
    rows = [["Simulated", *groups], ["---"] * (len(groups) + 1)]
    rows += [[name, *(column[name] for column in columns)] for name in columns[0]]
    for ending, _ in Counter(c.ending for c in everyone).most_common():
        counts = (sum(c.ending == ending for c in group) for group in groups.values())
        rows.append([f"Ending: {ending}", *map(str, counts)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def transcript(conversation: Conversation) -> str:
    """Return a whole conversation, what it missed and why it ended."""
    scam, offered = conversation.scammer.scam, conversation.scammer.offer.identifiers
    rows = [f"## {scam.kind}, {scam.language} (simulated)"]
    for message, reply in conversation.exchanges:
        rows += [
            "Scammer: " + message.replace("\n", "\n         "),
            f"Decoy:   {reply or '(none)'}",
        ]
    missed = ", ".join(f"{kind} {value}" for kind, value in sorted(offered - conversation.won))
    rows.append(f"Ending: {conversation.ending}, after {len(conversation.replies)} turns.")
    rows.append(f"Won {len(conversation.won)} of {len(offered)}. Missed: {missed or 'nothing'}.")
    return "\n".join(rows)
