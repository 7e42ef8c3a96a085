"""The PyPI package as a peer of `cargo xtask interop`. The protocol is in docs/interop.md."""

import json
import sys
from pathlib import Path
from typing import Any

from nacl.bindings import crypto_sign_seed_keypair
from saltpack import armor, encrypt, sign  # type: ignore[import-untyped]

CHUNK_SIZE = 1 << 20
FRAMES = {"encrypt": "ENCRYPTED MESSAGE", "sign": "SIGNED MESSAGE", "detached": "DETACHED SIGNATURE"}
CAPABILITIES = {
    "formats": list(FRAMES),
    "versions": [1],
    "options": ["armor", "shown-recipients", "hidden-recipients"],
}


def write(parameters: dict[str, Any], text: bytes) -> bytes:
    writer = parameters["writer"]
    recipients = [bytes.fromhex(key) for key in writer.get("recipients", [])]
    hidden = writer.get("hidden", [])
    if 0 < len(hidden) < len(recipients):
        raise NotImplementedError
    secret = bytes.fromhex(writer["sender_secret"])
    message: bytes
    if parameters["format"] == "encrypt":
        message = encrypt.encrypt(secret, recipients, text, CHUNK_SIZE, visible_recipients=not hidden)
    elif parameters["format"] == "sign":
        message = sign.sign_attached(text, crypto_sign_seed_keypair(secret)[1], CHUNK_SIZE)
    else:
        message = sign.sign_detached(text, crypto_sign_seed_keypair(secret)[1])
    if parameters["armor"]:
        message = armor.armor(message, message_type=FRAMES[parameters["format"]]).encode()
    return message


def read(parameters: dict[str, Any], message: bytes) -> bytes:
    if parameters["armor"]:
        message = armor.dearmor(message.decode())
    if parameters["format"] == "detached":
        sign.verify_detached(Path(parameters["signed_file"]).read_bytes(), message)
        return b""
    if parameters["format"] == "sign":
        return bytes(sign.verify_attached(message))
    *others, last = (bytes.fromhex(key) for key in parameters["secret_keys"])
    for key in others:
        try:
            return bytes(encrypt.decrypt(message, key))
        except RuntimeError:
            continue
    return bytes(encrypt.decrypt(message, last))


def main(action: str, file: str) -> int:
    if action == "capabilities":
        print(json.dumps(CAPABILITIES))
        return 0
    parameters = json.loads(Path(file).read_text())
    try:
        output = (write if action == "write" else read)(parameters, sys.stdin.buffer.read())
    except NotImplementedError:
        return 3
    except Exception as error:  # noqa: BLE001 (the package refuses with any type of exception)
        print(repr(error), file=sys.stderr)
        return 1
    sys.stdout.buffer.write(output)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
