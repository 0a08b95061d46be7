"""Plans a reply: respond to what he just did, then stall, then ask for one thing."""

from dataclasses import dataclass
from random import Random

from scamshield.honeypot.decoy import requests
from scamshield.honeypot.decoy.memory import PLAN, Understanding, flags_in
from scamshield.honeypot.decoy.seam import Strategy, strategy_for
from scamshield.storage import Conversation, EndReason

_MOST_ANSWERS = 3
_RUNGS = 3
_MOODS = ("bot", "leaving", "doubt", "abuse")
_THREATS = {"threat_exposure": "exposure", "threat_legal": "arrest", "threat_block": "block"}
_SMALL_TALK = ("willing", "present", "wellbeing")
_NOTED = {"phone", "staff_id", "office", "name", "reference", "email", "payee", "ifsc"}
_FLAGS_FOR_ANYONE = ("urgency", "secrecy", "secret", "pin_to_receive", "link")
_GAINS = ("lottery", "job", "investment", "advance_fee", "business_offer", "govt_scheme")
# Words such as "fine" or "customs" set off a signal without being a threat.
_MOST_FRIGHTS = 2


@dataclass(frozen=True, slots=True)
class Plan:
    """The groups of lines that make up a reply, in order, and the topic that it asks for."""

    moves: tuple[str, ...]
    request: str = ""


def plan(conversation: Conversation, understanding: Understanding, chance: Random) -> Plan:
    """Plan the next reply, and record it in the understanding's memory."""
    if conversation.ended_reason is EndReason.SAFETY:
        return Plan(("parting.safety",))
    planner = _Planner(conversation, understanding, chance)
    return planner.part() if conversation.ended_reason else planner.reply()


def is_personal(conversation: Conversation) -> bool:
    """Whether he poses as a private person."""
    return conversation.scam_type in PLAN["personal"]


class _Planner:
    """Builds one plan. Each step may add moves, and sees those before it."""

    def __init__(self, conversation: Conversation, known: Understanding, chance: Random) -> None:
        self.reading, self.given, self.memory = known.reading, known.given, known.memory
        self.is_first = known.is_first_reply
        self.scam_type = str(conversation.scam_type or "phishing")
        self.personal = is_personal(conversation)
        self.strategy = strategy_for(conversation.turn_count)
        self.chance = chance
        self.moves: list[str] = []

    def part(self) -> Plan:
        self._add("parting.after" if self._times("parting.first") else "parting.first")
        return Plan(tuple(self.moves))

    def reply(self) -> Plan:
        memory = self.memory
        self._react()
        answered = self._answer()
        request = self._pay() if memory.untried else self._meet_demand(answered)
        request = request or requests.next_request(memory, self.chance, personal=self.personal)
        self._fill(request)
        self.moves.append(requests.wording(memory, request, self.scam_type, personal=self.personal))
        memory.made[f"ask.{request}"] = requests.tries(memory, request) + 1
        memory.last_request = request
        return Plan(tuple(self.moves), request)

    def _react(self) -> None:
        """Open with the feeling that his message calls for, if it calls for one."""
        reading, moods = self.reading, self.reading.of("moods")
        away, self.memory.away = self.memory.away, ""
        threat = next((_THREATS[name] for name in _THREATS if name in reading.signals), "")
        if self.is_first and "bot" not in moods:
            self._add(f"opening.{self.scam_type}")
        elif mood := next((mood for mood in _MOODS if mood in moods), ""):
            self._add(f"react.{mood}")
        elif away:
            self._add(f"back.{away}")
        elif self.given or reading.of("questions"):
            return
        elif threat and self._times(f"react.{threat}") < _MOST_FRIGHTS:
            self._add(f"react.{threat}")
        elif mood := next((m for m in ("refusal", "impatient", "assurance") if m in moods), ""):
            self._add(f"react.{mood}")

    def _answer(self) -> bool:
        reading = self.reading
        questions = reading.of("questions")
        if self.given & {"payee", "account", "name"} and not reading.is_question:
            # "Bank ka naam SBI" beside an account tells, and does not ask.
            questions = [each for each in questions if each not in ("name", "bank", "city")]
        facts = [each for each in questions if each not in _SMALL_TALK]
        if reading.sum_asked is not None and not reading.price:
            facts.insert(0, "sum")
        chosen = facts[:_MOST_ANSWERS] or ([] if self.moves else questions[:1])
        for question in chosen:
            self._add(f"answer.{question}")
        return bool(facts)

    def _pay(self) -> str:
        """Move a pretended payment on: check the details, try, fail, ask for somewhere else."""
        memory = self.memory
        is_fresh = memory.waiting_turns == 0
        memory.waiting_turns += 1
        if memory.lacks_ifsc and memory.waiting_turns <= 2 and memory.last_request != "ifsc":
            self._add("pay.adding_account")
            return "ifsc"
        if is_fresh and memory.destination in ("upi", "account"):
            if not memory.price and not self._times("ask.amount"):
                self._add(f"pay.have_{memory.destination}")
                return "amount"
            # Nobody pays in the same breath as reading the first message.
            if self.is_first or memory.failures or memory.destination == "account":
                self._add(f"pay.have_{memory.destination}")
                if "payee" not in memory.held and not self._times("ask.payee"):
                    return "payee"
                return self._request_besides_payment()
        if memory.lacks_ifsc and memory.destination == "account":
            self._add("fail.no_ifsc")
        else:
            again = memory.failures and memory.destination in ("upi", "account")
            self._add("fail.another" if again else f"fail.{memory.destination}")
        memory.untried = False
        memory.failures += 1
        return requests.alternative(memory)

    def _meet_demand(self, answered: bool) -> str:
        """Go along with what he wants, a step at a time, without ever getting there."""
        reading, memory = self.reading, self.memory
        demand = next(iter(reading.demands), "click" if "link" in self.given else "")
        presses = "other.progress" in reading.cues or "moods.impatient" in reading.cues
        if not demand and presses and not reading.wants_money and not answered:
            demand = memory.demand
        if demand == "click" and "link" not in memory.held:
            self._add("demand.no_link")
            return "link"
        if demand == "call" and ("phone" in self.given or self.is_first):
            demand = ""  # He has only just said where to ring.
        if demand == "proof" and not memory.failures:
            demand = ""
        if demand and not (self.is_first and reading.wants_money):
            rung = min(_RUNGS, 1 + sum(self._times(f"{demand}.{n + 1}") for n in range(_RUNGS)))
            self._add(f"{demand}.{rung}")
            if demand == "call" and "phone" not in memory.held and memory.last_request != "phone":
                return "phone"
        elif reading.wants_money or (presses and memory.wants_money and not answered):
            self._add(self._money_excuse())
        return ""

    def _money_excuse(self) -> str:
        if not self.memory.failures:
            return "pay.nowhere" if self._times("pay.willing") else "pay.willing"
        if self.reading.price and self.given:
            return "pay.willing"
        # Retrying and finding another way take turns, as they would for someone really stuck.
        retried = self._times("fail.still") > self._times("pay.delay")
        return "pay.delay" if retried else "fail.still"

    def _fill(self, request: str) -> None:
        """Give a thin reply some body: thanks, a doubt, a stall or the tone of this stage."""
        reading = self.reading
        if not self.moves:
            if self.given & _NOTED:
                self._add("react.noted")
            elif reading.is_question and reading.words > 2 and "other.progress" not in reading.cues:
                self._add("answer.unknown")
        if len(self.moves) > 1 + self.is_first or request == "amount":
            return
        about_paying = request in requests.PAYMENT_REQUESTS
        soothing = any(move in ("react.leaving", "react.doubt", "react.bot") for move in self.moves)
        if "react.leaving" in self.moves:
            self._add("pay.hope" if self.memory.wants_money else "stall.hope")
        elif not about_paying and not soothing and len(self.moves) < 2 and (flag := self._flag()):
            if flag not in flags_in(reading, self.given):
                self._add("flag.aside")
            self._add(f"flag.{flag}")
        elif not self.moves:
            self._add(self._stall())

    def _flag(self) -> str:
        """Return a warning sign that fits the story and has not been remarked on, a fresh one first."""
        for flag in (*flags_in(self.reading, self.given), *self.memory.flags):
            misfit = (
                (self.personal and flag not in _FLAGS_FOR_ANYONE)
                or (flag == "too_good" and self.scam_type not in _GAINS)
                or (flag in ("block", "arrest", "channel") and self.scam_type in _GAINS)
            )
            if not misfit and not self._times(f"flag.{flag}"):
                return flag
        return ""

    def _stall(self) -> str:
        choices = [f"tone.{self.strategy}"]
        if self.strategy is not Strategy.BUILD_TRUST:
            choices += ["stall.clarification", "stall.technical"]
            choices += [] if self.personal else ["stall.verification"]
            unused = [name for name in PLAN["absences"] if not self._times(f"away.{name}")]
            choices += [f"away.{self.chance.choice(unused)}"] if unused else []
        move = min(choices, key=lambda move: self._times(move) + self.chance.random())
        if move.startswith("away."):
            self.memory.away = move.removeprefix("away.")
        return move

    def _request_besides_payment(self) -> str:
        return requests.next_request(
            self.memory, self.chance, personal=self.personal, payments=False
        )

    def _add(self, move: str) -> None:
        self.moves.append(move)
        self.memory.made[move] = self._times(move) + 1

    def _times(self, move: str) -> int:
        return self.memory.made.get(move, 0)
