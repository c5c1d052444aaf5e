"""A pseudo-terminal in place of a board's port, linked at the path that is given.

Standard input goes to the port, and what is written to the port comes out. The end of the input
unplugs it. `locked` holds the port as a serial monitor does, and `deaf` reads nothing from it.
`fresh` leaves it as Linux sets up a new port, with echo on.
"""
import fcntl
import os
import pty
import select
import sys
import tty

link, *quirks = sys.argv[1:]
board, port = pty.openpty()
if "fresh" not in quirks:
    tty.setraw(port)
if "locked" in quirks:
    fcntl.flock(port, fcntl.LOCK_EX)
os.symlink(os.ttyname(port), link)
while True:
    ready = select.select([0] if "deaf" in quirks else [0, board], [], [])[0]
    if board in ready:
        os.write(1, os.read(board, 4096))
    if 0 in ready:
        data = os.read(0, 4096)
        if not data:
            break
        os.write(board, data)
os.remove(link)
