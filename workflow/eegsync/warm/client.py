"""`client.py SOCKET COMMAND...` has the server run a Python script, and ends as that does. All else it runs itself.

It starts once for every job, so it imports as little as it can, and nothing of eegsync.
"""

import marshal
import os
import socket
import sys

# The exit codes that a shell gives.
INTERRUPTED = 130
KILLED = 137
STANDARD_STREAMS = [0, 1, 2]


def _suits_the_server(command: tuple[str, ...]) -> bool:
    """The server runs a script of this Python, with its numerical libraries set to one thread."""
    is_script = len(command) == 2 and command[0] == sys.executable and command[1].endswith(".py")
    return is_script and os.getenv("OMP_NUM_THREADS") == "1"


def main(address: str, *command: str) -> int:
    """Run the command, and return its exit code."""
    connection = socket.socket(socket.AF_UNIX)
    is_connected = _suits_the_server(command) and connection.connect_ex(address) == 0
    if not is_connected:
        os.execvp(command[0], command)  # replaces this process

    script = command[1]
    socket.send_fds(connection, [b"."], STANDARD_STREAMS)
    connection.sendall(marshal.dumps((script, os.getcwd(), dict(os.environ))))  # noqa: PTH109
    reply = connection.recv(1)
    if not reply:
        print("The job was killed, perhaps for lack of memory.", file=sys.stderr)
        return KILLED
    return reply[0]


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
