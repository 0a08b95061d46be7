"""What the routes of one running application share."""

import time
from dataclasses import dataclass, field

from fastapi import Request

from scamshield.honeypot import Clock, Honeypot
from scamshield.keys import Keyring
from scamshield.settings import Settings
from scamshield.storage import Store


@dataclass(frozen=True, slots=True)
class Services:
    """The objects made at start-up."""

    settings: Settings
    keyring: Keyring
    store: Store
    honeypot: Honeypot
    clock: Clock
    detection_model: str
    started: float = field(default_factory=time.monotonic)


def services_of(request: Request) -> Services:
    """Return the services of the application that is handling `request`."""
    services: Services = request.app.state.services
    return services
