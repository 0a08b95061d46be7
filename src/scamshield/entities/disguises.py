"""Undo the ways in which an identifier is written to slip past a filter."""

import re
from collections.abc import Iterator

from scamshield.entities.cues import WORDS, tokens_before
from scamshield.entities.known import COMMON_ENDINGS, PAYMENTS, UPI_HANDLES
from scamshield.entities.spoken_digits import spoken_digit_edits
from scamshield.text import Normalised

_Edits = Iterator[tuple[int, int, str]]

_DEFANGED = re.compile(
    r" ?[\[({<] ?(?:(?P<dot>\.|dot)|(?P<at>@|at)|(?P<kept>:|://|/)) ?[\])}>] ?"
    r"|(?P<escaped>\\\.)|(?P<scheme>\bh(?:xx|\*\*|__)p)(?=s?[:\[(])"
    r"|(?<=[ps])(?P<slashes> : ?// ?|: // ?|:// |:\\\\|:/(?=[a-z])|//(?=[a-z0-9]))"
)
_DEFANG_MARKS = re.compile(r"[\[({<\\]|h[x*_]{2}p|https?(?!s|://[^ ])")
_SPOKEN_DOT = re.compile(r"(?<=[a-z0-9])(?: (?:dot|डॉट) | \. ?)(?=([a-z0-9]+))")
_SPOKEN_JOINER = re.compile(r"(?<=[a-z0-9]) (underscore|hyphen|dash|slash) (?=[a-z0-9])")
_JOINERS = {"underscore": "_", "hyphen": "-", "dash": "-", "slash": "/"}
_ADDRESS_MARK = re.compile(r"@| at |[a-z]\.[a-z]{2}")
_SPREAD_MOBILE = re.compile(r"(?<![a-z0-9])[6-9](?: ?\d){9}(?= ?@ ?[a-z]| at )")
_SPOKEN_AT = re.compile(
    r"(?<=[a-z0-9])(?P<mark> ?@ | @| (?:at the rate of|at the rate|at rate|एट द रेट|at|एट) )"
    r"(?P<handle>ok (?:axis|sbi|icici|hdfc ?bank)|y b l|[a-z][a-z0-9-]*)(?P<domain>\.[a-z]{2})?"
)
_NAME_AT_END = re.compile(r"[a-z0-9._-]{1,64}$")
_LETTER_AMONG_DIGITS = re.compile(r"(?<![a-z0-9])[0-9]+[ol][0-9ol]*(?![a-z0-9])")
_AS_DIGITS = str.maketrans("ol", "01")


def undisguise(message: Normalised) -> Normalised:
    """Return the message with its identifiers written plainly."""
    for find_edits in (
        _defanged,
        _lettered_digits,
        spoken_digit_edits,
        _spoken_dots,
        _spoken_joiners,
        _spread_names,
        _spoken_ats,
    ):
        if edits := list(find_edits(message.folded)):
            message = message.rewrite(edits)
    return message


def _defanged(folded: str) -> _Edits:
    if not _DEFANG_MARKS.search(folded):
        return
    plain = {"dot": ".", "escaped": ".", "at": "@", "scheme": "http", "slashes": "://"}
    for match in _DEFANGED.finditer(folded):
        if match["slashes"] and not folded.endswith(("tp", "tps", "xp", "xps"), 0, match.start()):
            continue
        yield match.start(), match.end(), match["kept"] or plain[match.lastgroup or ""]


def _lettered_digits(folded: str) -> _Edits:
    for match in _LETTER_AMONG_DIGITS.finditer(folded):
        in_link = match.start() > 0 and folded[match.start() - 1] in "/="
        if len(match[0]) >= 10 and sum(map(str.isdigit, match[0])) >= 7 and not in_link:
            yield match.start(), match.end(), match[0].translate(_AS_DIGITS)


def _spoken_dots(folded: str) -> _Edits:
    if " dot " not in folded and " ." not in folded and "डॉट" not in folded:
        return
    for match in _SPOKEN_DOT.finditer(folded):
        if "." in match[0]:
            # "soon . in the morning" is only loose typing, so a wordy ending is not enough.
            marked = folded.startswith("/", match.end(1)) or (
                "www" in tokens_before(folded, match.start())[-4:]
            )
            joins = (
                match[1] in ("com", "net", "org", "xyz")
                or (marked and match[1] in COMMON_ENDINGS)
                or folded.endswith("www", 0, match.start())
            )
        else:
            joins = tokens_before(folded, match.start())[-1:] not in (["the"], ["a"])
        if joins:
            yield match.start(), match.end(), "."


def _spoken_joiners(folded: str) -> _Edits:
    if any(word in folded for word in _JOINERS) and any(m in folded for m in ("@", " at ", ".")):
        for match in _SPOKEN_JOINER.finditer(folded):
            # "Slash prices" and "dash to the shop" have no address beside them.
            if _ADDRESS_MARK.search(folded, max(0, match.start() - 25), match.end() + 30):
                yield match.start(), match.end(), _JOINERS[match[1]]


def _spread_names(folded: str) -> _Edits:
    """Close up "98550 12376 @ ybl", whose last group alone would be taken for the name."""
    if "@" in folded or " at " in folded:
        for match in _SPREAD_MOBILE.finditer(folded):
            if " " in match[0]:
                yield match.start(), match.end(), match[0].replace(" ", "")


def _spoken_ats(folded: str) -> _Edits:
    if "@" not in folded and " at " not in folded and "एट" not in folded:
        return
    for match in _SPOKEN_AT.finditer(folded):
        name = _NAME_AT_END.search(folded, max(0, match.start() - 64), match.start())
        if name is None or name[0] in WORDS["not_names"]:
            continue
        handle = match["handle"].replace(" ", "")
        before = tokens_before(folded, name.start())[-3:]
        if match["domain"] and handle not in PAYMENTS["coined_handles"]:
            is_address = handle in PAYMENTS["mail_providers"] or (
                match["mark"] != " at " and bool({"mail", "email"}.intersection(before))
            )
        else:
            is_address = _is_upi_id(name[0], match["mark"], handle, before)
        if is_address:
            yield match.start(), match.end("handle"), "@" + handle


def _is_upi_id(name: str, mark: str, handle: str, before: list[str]) -> bool:
    if handle in PAYMENTS["coined_handles"]:
        return True
    if handle not in UPI_HANDLES:
        return "rate" in mark and handle.isalpha() and "upi" in before
    # "Paid 500 at paytm" and "my account at sbi" are prose.
    is_amount = name.removeprefix("rs").replace(".", "").isdigit() and len(name) < 10
    coined_name = not name.isalpha() and not is_amount
    introduced = name.isalpha() and bool({"upi", "vpa", "id", "यूपीआई"}.intersection(before))
    sent_to = name.isalpha() and before[-1:] == ["to"] and not WORDS["upi"].isdisjoint(before)
    return coined_name or introduced or sent_to or (mark.strip() != "at" and not is_amount)
