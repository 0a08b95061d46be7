"""Decide whether digits can be a phone number, and give its E.164 form."""

import re

import phonenumbers

from scamshield.entities.types import Entity

_INDIAN_MOBILE = re.compile(r"(?:\+?91|0091|\+?910|0)?([6-9]\d{9})")
# Toll-free, shared-cost, telemarketing (140) and service (160) series.
_INDIAN_SERVICE = re.compile(r"(?:\+91)?(1800\d{4,7}|1860\d{7}|1[46]0\d{7})")


def indian_mobile(digits: str) -> str | None:
    """Return the E.164 form of an Indian mobile number, with or without its prefix."""
    match = _INDIAN_MOBILE.fullmatch(digits)
    return "+91" + match[1] if match else None


def is_indian_service_number(digits: str) -> bool:
    """Whether the digits are in a series that only firms and offices are given."""
    return _INDIAN_SERVICE.fullmatch(digits) is not None


def read_phone(digits: str, region: str = "IN") -> str | None:
    """Return the E.164 form of digits dialled in `region`, or None if they reach no phone."""
    if region == "IN" or digits.startswith("+91"):
        if mobile := indian_mobile(digits):
            return mobile
        if service := _INDIAN_SERVICE.fullmatch(digits):
            return "+91" + service[1]
    if not 9 <= len(digits) <= 16:
        return None
    try:
        number = phonenumbers.parse(digits, region)
    except phonenumbers.NumberParseException:
        return None
    # A "+" already says that it is a phone, and new ranges outrun the library's tables.
    plausible = phonenumbers.is_valid_number(number) or (
        digits.startswith("+")
        and phonenumbers.is_possible_number_with_reason(number)
        == phonenumbers.ValidationResult.IS_POSSIBLE
    )
    if not plausible:
        return None
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


def phone_as_dialled(phone: Entity) -> str:
    """Return a phone without separators, and with +91 only if the sender wrote the code."""
    if not phone.value.startswith("+91"):
        return phone.value
    national = phone.value[3:]
    written = "".join(str(int(char)) for char in phone.text if char.isdecimal())
    has_code = written.lstrip("0").startswith("91") and len(written) >= len(national) + 2
    spelled_code = phone.text.lower().startswith(("plus", "प्लस", "+"))
    return phone.value if has_code or spelled_code else national
