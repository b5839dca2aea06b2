"""Made-up national numbers."""


def croatian(serial: int) -> str:
    """An OIB, with its check digit after ISO 7064, MOD 11,10."""
    digits, product = f"7{serial:09}", 10
    for digit in digits:
        product = ((product + int(digit)) % 10 or 10) * 2 % 11
    return f"{digits}{(11 - product) % 10}"
