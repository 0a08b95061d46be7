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
_LESSER_MOODS = ("why", "later", "impatient", "refusal", "assurance")
_THREATS = {"threat_exposure": "exposure", "threat_legal": "arrest", "threat_block": "block"}
_SMALL_TALK = ("willing", "present", "wellbeing")
_NOTED = {"phone", "staff_id", "office", "name", "reference", "email", "payee", "ifsc"}
_OPEN_QUESTIONS = ("", "story", "amount", "next_step")
_ELSEWHERE = ("upi", "account", "another_payment")
# Leaving the phone more than twice in one chat would be noticed.
_SPARE_ABSENCES = len(PLAN["absences"]) - 2
_PATIENCE_TURNS = 3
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
        # He has just refused to name anywhere else to pay.
        self.insists = (
            self.reading.declines
            and not self.memory.untried
            and self.memory.last_request in _ELSEWHERE
            and self.memory.failures > 0
        )
        self.chance = chance
        self.moves: list[str] = []

    def part(self) -> Plan:
        self._add("parting.after" if self._times("parting.first") else "parting.first")
        return Plan(tuple(self.moves))

    def reply(self) -> Plan:
        memory = self.memory
        self._react()
        answered = self._answer()
        sent_link = self.given == {"link"}  # A payment under way can wait while we "open" it.
        request = self._pay() if memory.untried and not sent_link else self._meet_demand(answered)
        request = request or self._request(payments=not self._is_busy())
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
        if threat == "block" and self.scam_type not in PLAN["flag_stories"]["block"]:
            threat = ""
        if self.memory.untried and self.given:
            moods = [mood for mood in moods if mood != "leaving"]  # "Forget it, try this one."
        if (
            reading.declines
            and self.memory.last_request not in _OPEN_QUESTIONS
            and not reading.demands
        ):
            moods.append("refusal")
        if self.is_first and "bot" not in moods:
            self._add(f"opening.{self.scam_type}")
        elif mood := next((mood for mood in _MOODS if mood in moods), ""):
            self._add(f"react.{mood}")
        elif away:
            self._add(f"back.{away}")
        elif "told" in moods:
            self._add("react.told")
        elif self.given or self.insists or reading.of("questions"):
            return
        elif threat and self._times(f"react.{threat}") < _MOST_FRIGHTS:
            self._add(f"react.{threat}")
        elif mood := next((m for m in _LESSER_MOODS if m in moods), ""):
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
                return self._request(payments=False)
        if memory.lacks_ifsc and memory.destination == "account":
            self._add("fail.no_ifsc")
        elif not memory.price and not memory.failures and memory.destination != "wallet":
            self._add("fail.trial")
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
        presses = "other.progress" in reading.cues or (
            "moods.impatient" in reading.cues and not answered
        )
        if not demand and presses and not reading.wants_money:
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
        elif reading.wants_money or self.insists or (presses and memory.wants_money):
            self._add(self._money_excuse())
        return ""

    def _money_excuse(self) -> str:
        if not self.memory.failures:
            return "pay.nowhere" if self._times("pay.willing") else "pay.willing"
        if self.reading.price and not self._times("pay.willing"):
            return "pay.willing"
        # Retrying and finding another way take turns, as they would for someone really stuck.
        retried = self._times("fail.still") > self._times("pay.delay")
        return "pay.delay" if retried else "fail.still"

    def _fill(self, request: str) -> None:
        """Give a thin reply some body: thanks, hope, a doubt, a stall or the tone of this stage."""
        reading, memory = self.reading, self.memory
        if not self.moves:
            if self.given & _NOTED:
                self._add("react.noted")
            elif reading.is_question and reading.words > 2 and "other.progress" not in reading.cues:
                self._add("answer.unknown")
        # Doubting him in the same breath as offering to pay would sound false.
        about_paying = memory.wants_money and request in (*_ELSEWHERE, "ifsc", "amount")
        doubt = [] if about_paying else self._doubt()
        if memory.failures and request in _ELSEWHERE and not self._has("fail.", "pay."):
            self._add(self._money_excuse())  # Asking for somewhere else needs its reason.
        elif not self.moves and self.strategy is not Strategy.BUILD_TRUST and not doubt:
            self._add(self._stall())
        elif (self._has("react.leaving") and not self._has("pay.")) or (
            self._needs_hope() and len(self.moves) < 2
        ):
            self._add("pay.hope" if memory.wants_money else "stall.hope")
        elif len(self.moves) < 2:
            for move in doubt:
                self._add(move)
        if not self.moves:
            self._add(self._stall())
        memory.just_doubted = self._has("flag.")
        gave_hope = self._has("pay.hope", "pay.willing", "pay.have", "stall.hope")
        memory.turns_since_hope = 0 if gave_hope else memory.turns_since_hope + 1

    def _needs_hope(self) -> bool:
        """Whether he has gone too long, or grown too restless, with no sign of getting paid."""
        if self.is_first or self._has("pay.", "fail."):
            return False
        restless = self._has(
            "react.impatient", "react.doubt", "react.abuse", "react.why", "answer.present"
        )
        is_due = self.memory.wants_money and self.memory.turns_since_hope >= _PATIENCE_TURNS
        return restless or is_due

    def _doubt(self) -> list[str]:
        """Return the moves that remark on a warning sign. Old ones wait for a turn between."""
        if self._has("react.doubt", "react.bot", "react.assurance"):
            return []
        fresh = flags_in(self.reading, self.given)
        for flag in (*fresh, *(() if self.memory.just_doubted else self.memory.flags)):
            fits = self.scam_type in PLAN["flag_stories"].get(flag, (self.scam_type,))
            fits &= not self.personal or flag in PLAN["personal_flags"]
            if fits and not self._times(f"flag.{flag}"):
                return [f"flag.{flag}"] if flag in fresh else ["flag.aside", f"flag.{flag}"]
        return []

    def _stall(self) -> str:
        choices = [f"tone.{self.strategy}"]
        if self.strategy is not Strategy.BUILD_TRUST:
            choices += ["stall.clarification", "stall.technical"]
            choices += [] if self.personal else ["stall.verification"]
            unused = [name for name in PLAN["absences"] if not self._times(f"away.{name}")]
            choices += (
                [f"away.{self.chance.choice(unused)}"] if len(unused) > _SPARE_ABSENCES else []
            )
        move = min(choices, key=lambda move: self._times(move) + self.chance.random())
        if move.startswith("away."):
            self.memory.away = move.removeprefix("away.")
        return move

    def _request(self, *, payments: bool) -> str:
        return requests.next_request(
            self.memory, self.chance, personal=self.personal, payments=payments
        )

    def _add(self, move: str) -> None:
        self.moves.append(move)
        self.memory.made[move] = self._times(move) + 1

    def _is_busy(self) -> bool:
        """Whether this is a bad moment to ask for somewhere else to pay."""
        other_demand = any(move[-1].isdigit() for move in self.moves)
        return self.insists or self.memory.untried or (other_demand and self.memory.failures > 0)

    def _has(self, *prefixes: str) -> bool:
        return any(move.startswith(prefixes) for move in self.moves)

    def _times(self, move: str) -> int:
        return self.memory.made.get(move, 0)
