"""Sending what turns leave in the outbox: when to try, and how to post a webhook safely."""

from scamshield.outbox.addresses import AddressGuard, Resolver, resolve
from scamshield.outbox.dispatcher import DeliveryError, Dispatcher, Sender
from scamshield.outbox.webhook import Webhook

__all__ = [
    "AddressGuard",
    "DeliveryError",
    "Dispatcher",
    "Resolver",
    "Sender",
    "Webhook",
    "resolve",
]
