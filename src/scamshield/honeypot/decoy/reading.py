"""Understands one message: what it asks, demands and gives, and in what mood."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from scamshield._data import read_toml, split_list
from scamshield.detection.wording import wording_evidence
from scamshield.entities import Entity
from scamshield.honeypot.decoy import mentions
from scamshield.honeypot.decoy.guard import is_abusive
from scamshield.storage import Message
from scamshield.text import normalise
from scamshield.text.phrases import TOKEN, PhraseMatch, PhraseMatcher

_CUES = read_toml("scamshield.honeypot.decoy", "cues.toml")
_MATCHER = PhraseMatcher(
    (f"{table}.{name}", phrase)
    for table, entries in _CUES.items()
    for name, phrases in entries.items()
    for phrase in split_list(phrases)
)
# What matters in a long message comes at its start or its end.
_EDGE_CHARS = 1000
_CLAUSE_END = re.compile(r"[.!?,](?=\s)(?<!rs\.)|[।\n]")
_AMOUNT_REACH_CHARS = 45
_PRICE_CUES = ("other.money", "other.fee", "other.send")
_WORDS_OF_A_CURT_ANSWER = 12
_WORDS_OF_A_BARE_QUESTION = 7


@dataclass(frozen=True, slots=True)
class Reading:
    """A message as the decoy understood it. `cues` and `signals` are in order of appearance."""

    cues: tuple[str, ...] = ()
    signals: tuple[str, ...] = ()
    entities: tuple[Entity, ...] = ()
    words: int = 0
    is_question: bool = False
    has_digits: bool = False
    price: int = 0
    gain: int = 0
    # The first sum in the message, whatever it is for.
    figure: int = 0
    name: str = ""
    organisation: str = ""
    gives_staff_id: bool = False
    sum_asked: int | None = None

    def of(self, table: str) -> list[str]:
        """Return the cues of one table of `cues.toml`, without its name."""
        prefix = f"{table}."
        return [cue.removeprefix(prefix) for cue in self.cues if cue.startswith(prefix)]

    @property
    def wants_money(self) -> bool:
        """Whether he asks to be paid."""
        if self.price or "asks_fee" in self.signals or "other.fee" in self.cues:
            return True
        if "asks_payment" in self.signals and "asks_secret" not in self.signals:
            return "demands.otp" not in self.cues
        # "We will transfer your prize" speaks of money too.
        return "other.money" in self.cues and not self.gain and "lure_money" not in self.signals

    @property
    def declines(self) -> bool:
        """Whether, as an answer to a request, this would turn it down."""
        is_curt_no = "other.no" in self.cues and self.words <= _WORDS_OF_A_CURT_ANSWER
        return is_curt_no or not {"moods.refusal", "moods.why", "moods.later"}.isdisjoint(self.cues)

    @property
    def demands(self) -> list[str]:
        """What he wants done, other than paying, the most dangerous first."""
        found = set(self.of("demands"))
        if "asks_install" in self.signals:
            found = found - {"otp"} | {"install"}  # The code he wants is the app's.
        if "warns_against_sharing" in self.signals:
            found -= {"otp", "card", "password"}
        if "moods.refusal" in self.cues and not self.entities:
            found -= {"click", "call"}  # "There is no link" answers us and demands nothing.
        return [name for name in _CUES["demands"] if name in found]


def read(message: Message) -> Reading:
    """Understand a message whose identifiers have been found."""
    text = _without_identifiers(message)
    if len(text) > 2 * _EDGE_CHARS:
        text = f"{text[:_EDGE_CHARS]}\n{text[-_EDGE_CHARS:]}"
    normalised = normalise(text)
    prose = mentions.with_figures(normalised.folded)
    tokens = list(TOKEN.finditer(prose))
    words = [token[0] for token in tokens]
    matches = _without_cancelled(_MATCHER.find(words))
    cues = [match.label for match in matches]
    if not ("?" in prose or "other.asking" in cues or len(words) <= _WORDS_OF_A_BARE_QUESTION):
        cues = [cue for cue in cues if not cue.startswith(("questions.", "demands.papers"))]
    if is_abusive(words):
        cues.append("moods.abuse")
    has_digits = any(map(str.isdigit, words))
    amounts = list(mentions.amounts_in(prose)) if has_digits else []
    price, gain = _price_and_gain(amounts, prose, tokens, matches)
    return Reading(
        cues=tuple(dict.fromkeys(cues)),
        signals=tuple(dict.fromkeys(evidence.name for evidence in wording_evidence(prose))),
        entities=message.entities,
        words=len(words),
        is_question="?" in prose,
        has_digits=has_digits,
        price=price,
        gain=gain,
        figure=amounts[0][0] if amounts else 0,
        name=mentions.name_in(normalised.text),
        organisation=mentions.organisation_in(words),
        gives_staff_id=has_digits and mentions.gives_staff_id(prose),
        sum_asked=mentions.sum_in(prose) if has_digits else None,
    )


def _without_identifiers(message: Message) -> str:
    """Blank them out, so that the words in `pay.fee@bank` are not read as his."""
    pieces, done = [], 0
    for entity in sorted(message.entities, key=lambda entity: entity.start):
        pieces += [message.text[done : entity.start], "~"]
        done = max(done, entity.end)
    return "".join(pieces) + message.text[done:]


def _without_cancelled(matches: list[PhraseMatch]) -> list[PhraseMatch]:
    """A case "in your name" does not ask for a name."""
    covered = {
        at
        for match in matches
        if match.label == "other.telling"
        for at in range(match.first, match.after)
    }
    return [match for match in matches if covered.isdisjoint(range(match.first, match.after))]


def _price_and_gain(
    amounts: list[tuple[int, int, bool]],
    prose: str,
    tokens: Sequence[re.Match[str]],
    matches: Sequence[PhraseMatch],
) -> tuple[int, int]:
    """Tell the sum he wants from the sum he promises, by the nearest cue in the same clause."""
    cues = [
        (tokens[match.first].start(), match.label)
        for match in matches
        if match.label in (*_PRICE_CUES, "other.gain", "other.moved")
    ]
    price = gain = unexplained = 0
    for rupees, start, marked in amounts:
        near = [
            (abs(at - start), label != "other.moved", label)
            for at, label in cues
            if abs(at - start) <= _AMOUNT_REACH_CHARS
            and not _CLAUSE_END.search(prose, min(at, start), max(at, start))
        ]
        if not near:
            unexplained = unexplained or marked * rupees
            continue
        distance, _, label = min(near)
        if label == "other.gain":
            gain = max(gain, rupees)
        elif label in _PRICE_CUES and (marked or distance <= _AMOUNT_REACH_CHARS // 3):
            price = min(price or rupees, rupees)
    # "A fine of Rs 1000 is due. Pay now." names the sum in one sentence and wants it in the next.
    labels = {label for _, label in cues}
    if not price and "other.gain" not in labels and labels & {"other.money", "other.fee"}:
        price = unexplained
    return price, gain
