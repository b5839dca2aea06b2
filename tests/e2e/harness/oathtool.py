"""Codes from OATH Toolkit."""

from harness.programs import run, tool


def oathtool(seed: bytes, unix_seconds: float) -> str:
    now = f"--now=@{int(unix_seconds)}"
    return run(tool("oathtool"), "--totp=sha256", now, seed.hex()).strip()
