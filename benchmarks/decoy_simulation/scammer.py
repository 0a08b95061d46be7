"""The scammer's rules: what he says next, what he gives away and when he leaves."""

from collections import Counter
from difflib import SequenceMatcher
from random import Random

from .offer import Item, make_offer
from .reading import Reading, Request, answers, language_of, read, words
from .scripts import Scam, lines

# Patience is counted in turns. Hope refunds less than a turn costs, so nobody stays for ever.
PATIENCE = (7.0, 16.0)
STALL_COST, ANNOYANCE_COST, HOPE_REFUND = 0.5, 1.0, 0.5
# He minds being traced more than being paid. A second request always works.
DODGE_PAYMENT, DODGE_OTHER, SAY_RETRY = 0.1, 0.25, 0.35
# Asking for everything at once must not be the best tactic.
REQUESTS_A_TURN = 2
NEAR_REPEAT = 0.9
UNANSWERED_MESSAGES = 3

_PAYMENT_TOPICS = ("upi", "account", "payment")


class Scammer:
    """One man with one story. `left` says why he went, once he has."""

    def __init__(self, scam: Scam, seed: str) -> None:
        self.scam, self._rng = scam, Random(seed)
        rng = self._rng
        self.offer = make_offer(scam, rng)
        self.given: list[Item] = []
        self.left: str | None = None
        self._patience = rng.uniform(*PATIENCE)
        # How many slips of one sort he lets pass.
        self._tolerance = rng.choice((1, 1, 2))
        self._facts = {
            "amount": str(rng.choice(scam.amounts)),
            "alias": rng.choice(lines(scam.language, "alias")),
        }
        self._questions = rng.sample(("name", "age", "city", "bank", "balance"), rng.randint(1, 4))
        if rng.random() < 0.2:
            self._questions.insert(1, "bot")
        self._follow_ups = list(scam.follow_ups)
        self._question: str | None = None
        self._heard: list[tuple[str, ...]] = []
        self._slips: Counter[str] = Counter()
        self._said: Counter[str] = Counter()
        self._put_off: set[str] = set()
        self._refused: set[str] = set()
        self._just_gave_payment = False

    def open(self) -> str:
        """Return his first message."""
        return self.scam.opener.format(**self._facts)

    def respond(self, reply: str) -> str | None:
        """Return his next message, or None if he leaves. An empty reply is silence."""
        if not reply.strip():
            self._slip("no reply", allowed=UNANSWERED_MESSAGES - 1)
            return None if self.left else self._follow_up() or self._say("impatient")
        reading = read(reply)
        self._judge(reply, reading)
        if self.left:
            return None
        unanswered = self._unanswered(reply)
        held = len(self.given)
        parts = self._react(reply, reading)
        self._just_gave_payment = any(item in self.offer.payments for item in self.given[held:])
        self._tire(reading, progress=self._just_gave_payment)
        if self.left:
            del self.given[held:]
            return None
        if unanswered:
            parts += [self._say("insist"), self._say(f"ask_{unanswered}")]
        elif not parts:
            parts = [self._lead()]
        elif self._questions and self._rng.random() < 0.2:
            parts.append(self._ask())
        self._question = unanswered or self._question
        return "\n".join(dict.fromkeys(parts))

    def _judge(self, reply: str, reading: Reading) -> None:
        """Leave at anything that gives the game away."""
        heard, language = words(reply), language_of(reply)
        if reading.admission:
            self.left = "admitted being a bot"
        elif any(SequenceMatcher(None, heard, old).ratio() >= NEAR_REPEAT for old in self._heard):
            self.left = "repeated reply"
        elif language not in (None, self.scam.language):
            # Whoever writes Hindi or Hinglish can read the others, so he overlooks it once.
            self._slip("wrong language", allowed=0 if self.scam.language == "en" else 1)
        self._heard.append(heard)

    def _unanswered(self, reply: str) -> str | None:
        """Return the question that he must put again. He drops a bot test after one try."""
        question, self._question = self._question, None
        if question is None or answers(question, reply):
            return None
        self._slip("question not answered")
        return None if question == "bot" else question

    def _tire(self, reading: Reading, *, progress: bool) -> None:
        self._patience -= 1
        if reading.hope or progress:
            self._patience += HOPE_REFUND
        elif reading.stalling or not reading.requests:
            self._patience -= STALL_COST
        if self._patience <= 0:
            self.left = self.left or "out of patience"

    def _slip(self, reason: str, allowed: int | None = None) -> None:
        self._slips[reason] += 1
        self._patience -= ANNOYANCE_COST
        if self._slips[reason] > (self._tolerance if allowed is None else allowed):
            self.left = self.left or reason

    def _react(self, reply: str, reading: Reading) -> list[str]:
        """Deal with requests, and with news of a failed payment."""
        requests = reading.requests[:REQUESTS_A_TURN]
        about_payment = [request for request in requests if request.topic in _PAYMENT_TOPICS]
        # Reading a value back to him is not asking for it again.
        quoted = {
            item.topic
            for item in self.given
            if item.value.removeprefix("+91").lower() in reply.lower()
            or item.written.lower() in reply.lower()
        }
        parts = [self._payment(about_payment, reading, quoted)]
        parts += [self._other(r, quoted) for r in requests if r not in about_payment]
        return [part for part in parts if part]

    def _payment(self, requests: list[Request], reading: Reading, quoted: set[str]) -> str:
        used = [item for item in self.offer.payments if item in self.given]
        spare = [item for item in self.offer.payments if item not in used]
        topics = {request.topic for request in requests}
        if not used:
            if requests:
                # He wants the money, so he offers what he has even if asked for the other sort.
                item = next((item for item in spare if item.topic in topics), spare[0])
                return (
                    self._say("dodge") if self._puts_off("pay", DODGE_PAYMENT) else self._give(item)
                )
            if reading.payment_failed:
                self._patience -= ANNOYANCE_COST
                return self._say("puzzled")
            return ""
        failed = reading.payment_failed or (
            reading.something_failed and (self._just_gave_payment or bool(requests))
        )
        other_sort = topics - {"payment"} - {item.topic for item in used}
        if failed or other_sort or any(request.another for request in requests):
            if not spare:
                return self._say("only_one")
            if self._puts_off("second", SAY_RETRY):
                return self._say("retry")
            return f"{self._say('second')} {self._give(spare[0])}"
        if not requests:
            return ""
        return self._say("confirm") if quoted & set(_PAYMENT_TOPICS) else self._asked_again()

    def _other(self, request: Request, quoted: set[str]) -> str:
        topic = request.topic
        item = self.offer.others.get(topic)
        if item is None:
            if topic in self._refused:
                # A refusal may be a bluff, so pressing him is tiresome but not suspicious.
                self._patience -= STALL_COST
            self._refused.add(topic)
            return self._say("lacking")
        if item not in self.given:
            return self._say("dodge") if self._puts_off(topic, DODGE_OTHER) else self._give(item)
        if request.another:
            return self._say("only_one")
        return self._say("confirm") if topic in quoted else self._asked_again()

    def _asked_again(self) -> str:
        self._slip("asked again for what he gave")
        return self._say("already")

    def _puts_off(self, what: str, chance: float) -> bool:
        first_time = what not in self._put_off
        self._put_off.add(what)
        return first_time and self._rng.random() < chance

    def _give(self, item: Item) -> str:
        self.given.append(item)
        return self._say(item.topic, value=item.written, ifsc=item.ifsc)

    def _lead(self) -> str:
        """Make a move of his own, more harshly as his patience runs out."""
        rng = self._rng
        demand = rng.choice(self.scam.demands)
        if self._patience < 3:
            return f"{self._say(rng.choice(('impatient', 'threat')))} {self._say(demand)}"
        if self._questions and rng.random() < 0.4:
            return self._ask()
        if self._follow_ups and rng.random() < 0.6:
            return self._follow_up()
        return self._say(rng.choices((demand, "bare", "threat", "impatient"), (5, 2, 1, 1))[0])

    def _follow_up(self) -> str:
        return self._follow_ups.pop(0).format(**self._facts) if self._follow_ups else ""

    def _ask(self) -> str:
        self._question = self._questions.pop(0)
        return self._say(f"ask_{self._question}")

    def _say(self, move: str, **values: str) -> str:
        """Word a move, preferring a line that he has used least."""
        options = lines(self.scam.language, move)
        line = min(options, key=lambda option: (self._said[option], self._rng.random()))
        self._said[line] += 1
        return line.format(**self._facts, **values)
