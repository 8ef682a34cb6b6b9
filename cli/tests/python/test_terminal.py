"""The `csvpp` on the PATH uses colour, a progress bar and the width only of a terminal."""

import os
import pty
import re
import struct
import subprocess
import tempfile
import termios
import unittest
from fcntl import ioctl

ESCAPE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def on_terminal(arguments, text, stream, **environment):
    """What the command shows when `stream` is a terminal of 40 columns, and its exit status."""
    screen, terminal = pty.openpty()
    ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 40, 0, 0))
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        file.write(text)
        file.flush()
        streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        child = subprocess.Popen(
            ["csvpp", *arguments.split(), file.name],
            env={"PATH": os.environ["PATH"], "TERM": "xterm", **environment},
            **{**streams, stream: terminal},
        )
        os.close(terminal)
        shown = b""
        try:
            while chunk := os.read(screen, 4096):
                shown += chunk
        except OSError:  # Linux ends a terminal's output with an error.
            pass
        os.close(screen)
        return shown.decode(), child.wait()


class Terminal(unittest.TestCase):
    def test_errors_have_colour_unless_it_is_declined(self):
        shown, _ = on_terminal("check", "a,b\n1\n", "stdout")
        self.assertIn("\x1b[31merror:", shown)
        shown, _ = on_terminal("check", "a,b\n1\n", "stdout", NO_COLOR="1")
        self.assertTrue(shown.startswith("error:"), shown)

    def test_a_table_fills_the_width(self):
        shown, _ = on_terminal("view", "a,b\n1," + "word " * 30, "stdout")
        widths = {len(line) for line in ESCAPE.sub("", shown).splitlines()}
        self.assertEqual(len(widths), 1, shown)
        self.assertIn(widths.pop(), range(35, 41))

    def test_the_progress_bar_shows_and_is_cleared(self):
        shown, status = on_terminal("convert --to jsonl", "a\n1\n", "stderr")
        self.assertEqual(status, 0)
        self.assertIn("Scanning", shown)
        self.assertTrue(shown.endswith("\x1b[2K"), repr(shown))

    def test_parquet_is_refused(self):
        self.assertEqual(on_terminal("convert --to parquet", "a\n1\n", "stdout"), ("", 2))
