"""Calls a script's function convert for each request on the standard input, and sends on the bytes that it yields.

The arguments are the script's source and the mark of a reply. A request is a line of words in hexadecimal:
the module that the file needs, and then the arguments of convert.
"""

import sys

# A user's file in the current folder could pass for a module.
sys.path[:] = [folder for folder in sys.path if folder]

import json  # noqa: E402
import os  # noqa: E402
from typing import Any  # noqa: E402

source, mark = sys.argv[1:]
script: dict[str, Any] = {"__name__": "script"}

# Whatever a package prints goes to the standard error, so that it cannot get between the bytes.
replies = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)


def send(data: bytes = b"", **reply: Any) -> None:
    replies.write(f"{mark}{json.dumps(reply)}\n".encode())
    replies.write(data)
    replies.flush()


def answer(module: str, *arguments: str) -> None:
    try:
        __import__(module)
        if "convert" not in script:
            exec(compile(source, "<rombench>", "exec"), script)
    except Exception as error:  # a package that was built for another NumPy raises ValueError
        send(lacks=str(error) or repr(error))
        return
    try:
        for piece in script["convert"](*arguments):
            send(piece, bytes=len(piece))
    except SystemExit as refusal:
        send(refusal=str(refusal.code))
    except Exception as error:
        reason = " ".join(f"{type(error).__name__}: {error}".split())[:300]
        send(refusal=f"the file cannot be read ({reason}); if it is damaged or truncated, copy or export it again")
    else:
        send(done=True)


for request in sys.stdin:
    answer(*(os.fsdecode(bytes.fromhex(word)) for word in request.strip().split(",")))
