"""How far each public source is trusted, and how sources are held out."""

from enum import IntEnum

from training.detection.examples import OWN, WRITTEN, Example


class Kind(IntEnum):
    """The network's classes. Three kinds of harmless message are learned better than one."""

    SCAM = 0
    MARKETING = 1
    CONVERSATION = 2
    NOTICE = 3


# Sources that share rows or a parent corpus stay in one fold.
FOLDS = (
    ("imc25_india", "ftc_robocalls", "hint3"),
    ("smishx", "banking77", "hinglish_top"),
    ("india_sms", "mishra_soni", "uci_sms_hindi"),
    ("finlight_bank_sms", "tatoeba_hindi", "conv_star", "conv_hinglish", "dravidian_comments"),
)
_NOTICE_SOURCES = ("smishx", "imc25_india", "finlight_bank_sms", OWN)
# Plentiful, easy and unlike a scam, so a full weight would only drown the rest.
_EASY_SOURCES = (
    "banking77", "hint3", "tatoeba_hindi", "hinglish_top", "conv_star", "uci_sms_hindi",
    "mishra_soni",
)  # fmt: skip
_EASY_WEIGHT = 0.4
_SOURCE_WEIGHTS = {
    # Scarce real messages of the very kinds that matter most.
    ("imc25_india", "scam"): 2.5,
    ("imc25_india", "legit"): 2.5,
    ("finlight_bank_sms", "legit"): 2.5,
    ("smishx", "scam"): 2.0,
    ("smishx", "legit"): 2.0,
    # The line between scam and spam is loose in these two.
    ("mishra_soni", "scam"): 0.5,
    ("mishra_soni", "spam"): 0.2,
    ("smishx", "spam"): 0.5,
    # Nearly all brand marketing; the other sources with this label mix in fraud and are left out.
    ("india_sms", "spam_or_scam"): 2.0,
    # Film comments and restaurant dialogues say something of language only.
    ("dravidian_comments", "legit"): 0.0,
    ("conv_hinglish", "legit"): 0.0,
}
_SCAM_WEIGHT = 2.0
_VARIANT_WEIGHT = 0.5


def weight_of(example: Example) -> float:
    """Return how much an example counts in training; 0 keeps it out."""
    if not example.train_ok:
        return 0.0
    if (weight := _SOURCE_WEIGHTS.get((example.source, example.label))) is None:
        if example.label == "spam_or_scam":
            return 0.0
        weight = _EASY_WEIGHT if example.source in _EASY_SOURCES else 1.0
    weight *= _SCAM_WEIGHT if example.is_scam else 1.0
    return weight * (_VARIANT_WEIGHT if example.is_variant else 1.0)


def kind_of(example: Example) -> Kind:
    """Return the class that the network learns for an example."""
    if example.label != "legit":
        return Kind.SCAM if example.is_scam else Kind.MARKETING
    if example.source == WRITTEN:
        return Kind.CONVERSATION if example.style in ("chat", "spoken") else Kind.NOTICE
    return Kind.NOTICE if example.source in _NOTICE_SOURCES else Kind.CONVERSATION
