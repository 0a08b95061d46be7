"""What the routes of one running application share."""

import time
from dataclasses import dataclass, field

from starlette.requests import HTTPConnection

from scamshield.api.call_alerts import CallWebhook
from scamshield.api.engager import Engager
from scamshield.api.work_queue import WorkQueue
from scamshield.calls.service import Calls
from scamshield.honeypot import Clock, Honeypot
from scamshield.honeypot.decoy import Llm
from scamshield.keys import Keyring
from scamshield.outbox import AddressGuard
from scamshield.sentinel import Sentinel
from scamshield.settings import Settings
from scamshield.storage import Store
from scamshield.voice import VoiceModel


@dataclass(frozen=True, slots=True)
class Services:
    """The objects made at start-up."""

    settings: Settings
    keyring: Keyring
    store: Store
    honeypot: Honeypot
    engager: Engager
    sentinel: Sentinel
    address_guard: AddressGuard
    clock: Clock
    detection_model: str
    llm: Llm | None
    calls: Calls
    call_webhook: CallWebhook
    voice: VoiceModel
    audio_queue: WorkQueue = field(default_factory=WorkQueue)
    started: float = field(default_factory=time.monotonic)


def services_of(request: HTTPConnection) -> Services:
    """Return the services of the application that is handling `request`."""
    services: Services = request.app.state.services
    return services
