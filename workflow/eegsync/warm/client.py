"""`client.py SOCKET COMMAND...` has the server run a Python script, and ends as that does. All else it runs itself."""

# `socket` would double the time that this takes to start.
import _socket
import marshal
import os
import sys

KILLED = 137
STREAMS = b"".join(stream.to_bytes(4, sys.byteorder) for stream in range(3))


def main(address: str, *command: str) -> int:
    is_script = len(command) == 2 and command[0] == sys.executable and command[1].endswith(".py")
    connection = _socket.socket(_socket.AF_UNIX)
    # The server's libraries are set to one thread.
    if not is_script or os.getenv("OMP_NUM_THREADS") != "1" or connection.connect_ex(address):
        os.execvp(command[0], command)
    connection.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, STREAMS)])
    connection.sendall(marshal.dumps((command[1], os.getcwd(), dict(os.environ))))  # noqa: PTH109
    if code := connection.recv(1):
        return code[0]
    print("The job was killed, perhaps for lack of memory.", file=sys.stderr)
    return KILLED


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
