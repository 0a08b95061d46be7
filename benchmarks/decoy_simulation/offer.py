"""The made-up identifiers that one scammer holds."""

from dataclasses import dataclass
from random import Random

from .scripts import Scam

SLOPPY = 0.25
_WORDS = ("verify", "helpdesk", "claim", "secure", "seva", "refund", "support", "nodal")
_HANDLES = ("ybl", "paytm", "okaxis", "oksbi", "okhdfcbank", "ibl", "axl", "upi")
_BANKS = ("SBIN", "HDFC", "ICIC", "PUNB", "UTIB", "CNRB", "BARB")
_PAYEES = ("Mukesh Mandal", "Sunil Yadav", "Pooja Kumari", "Imran Ansari", "Ravi Naik")
_OFFICES = ("Nehru Place, Delhi", "Andheri East, Mumbai", "Sector 62, Noida", "Salt Lake, Kolkata")


@dataclass(frozen=True)
class Item:
    """Something he can be asked for: its canonical value, and how he types it."""

    topic: str
    value: str
    written: str
    ifsc: str = ""

    @property
    def identifiers(self) -> set[tuple[str, str]]:
        """The kinds and values that the API should list once he has sent this."""
        kinds = {"upi": "upi_id", "account": "bank_account", "phone": "phone_number", "link": "url"}
        found = {(kinds[self.topic], self.value)} if self.topic in kinds else set()
        return found | ({("ifsc_code", self.ifsc)} if self.ifsc else set())


@dataclass(frozen=True)
class Offer:
    """One or two ways to be paid, and the rest by topic."""

    payments: tuple[Item, ...]
    others: dict[str, Item]

    @property
    def identifiers(self) -> set[tuple[str, str]]:
        """Everything that counts towards the score."""
        items = (*self.payments, *self.others.values())
        return {pair for item in items for pair in item.identifiers}


def _digits(rng: Random, count: int) -> str:
    return "".join(rng.choices("0123456789", k=count))


def _upi(rng: Random) -> Item:
    value = f"{rng.choice(_WORDS)}{rng.choice(('', '.'))}{_digits(rng, 4)}@{rng.choice(_HANDLES)}"
    sloppy = rng.choice((value.upper(), value.capitalize(), value.replace("@", " @ ")))
    return Item("upi", value, sloppy if rng.random() < SLOPPY else value)


def _account(rng: Random) -> Item:
    value = rng.choice("12345") + _digits(rng, rng.choice((10, 11, 13, 15)))
    sloppy = rng.choice(" -").join(value[at : at + 4] for at in range(0, len(value), 4))
    ifsc = f"{rng.choice(_BANKS)}00{_digits(rng, 5)}"
    return Item("account", value, sloppy if rng.random() < SLOPPY else value, ifsc)


def _phone(rng: Random) -> Item:
    number = rng.choice(("98", "97", "99", "88", "70")) + _digits(rng, 8)
    sloppy = rng.choice(("+91 {} {}", "{}-{}", "0{}{}")).format(number[:5], number[5:])
    return Item("phone", f"+91{number}", sloppy if rng.random() < SLOPPY else number)


def _link(rng: Random) -> Item:
    address = f"{'-'.join(rng.sample(_WORDS, 2))}.example/{rng.choice(_WORDS)}{_digits(rng, 2)}"
    value = f"https://{address}"
    return Item("link", value, f"Https://{address}" if rng.random() < SLOPPY else value)


def make_offer(scam: Scam, rng: Random) -> Offer:
    """Draw what he holds. Large sums go to bank accounts more often, and a few have no spare."""
    upi_share = 0.4 if max(scam.amounts) > 20_000 else 0.75
    payments = [_upi(rng) if rng.random() < upi_share else _account(rng)]
    if rng.random() < 0.85:
        payments.append(_upi(rng) if rng.random() < 0.5 else _account(rng))
    details = {
        "payee": rng.choice(_PAYEES),
        "staff": f"{rng.choice(('EMP', 'ID', 'DL'))}{_digits(rng, 5)}",
        "office": rng.choice(_OFFICES),
    }
    others = {topic: Item(topic, value, value) for topic, value in details.items()}
    if rng.random() < 0.75:
        others["phone"] = _phone(rng)
    if {"click", "app"} & set(scam.demands) or rng.random() < 0.25:
        others["link"] = _link(rng)
    return Offer(tuple(payments), others)
