"""Check digits of card and Aadhaar numbers."""

_VERHOEFF_STEP = (1, 5, 7, 6, 2, 8, 3, 0, 9, 4)


def passes_luhn(digits: str) -> bool:
    """Whether the last digit is the Luhn check digit, as on a payment card."""
    plain = sum(map(int, digits[::-2]))
    doubled = sum(sum(divmod(2 * int(digit), 10)) for digit in digits[-2::-2])
    return (plain + doubled) % 10 == 0


def passes_verhoeff(digits: str) -> bool:
    """Whether the last digit is the Verhoeff check digit, as in an Aadhaar number."""
    check = 0
    for position, char in enumerate(reversed(digits)):
        digit = int(char)
        for _ in range(position % 8):
            digit = _VERHOEFF_STEP[digit]
        # Multiplication among the symmetries of a pentagon: 0-4 turn it and 5-9 flip it.
        turn = (check + digit if check < 5 else check - digit) % 5
        check = turn + 5 * ((check < 5) != (digit < 5))
    return check == 0
