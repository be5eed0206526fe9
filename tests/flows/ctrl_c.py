"""Ctrl-C for one command, and not for the tests or the shell that started them."""

import signal
import subprocess
import sys

import psutil

# Windows sends the key to every process of a console. So the command has a hidden console of its
# own, and this program joins that console, ignores the key itself, and presses it.
_PRESS_IN_ITS_CONSOLE = """
import ctypes, signal, sys
windows = ctypes.windll.kernel32
windows.FreeConsole()
assert windows.AttachConsole(int(sys.argv[1]))
assert windows.SetConsoleCtrlHandler(None, True)
assert windows.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
"""


def interruptible(command, **options):
    own_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return psutil.Popen(command, creationflags=own_console, **options)


def press_ctrl_c(process):
    if sys.platform == "win32":
        subprocess.run([sys.executable, "-c", _PRESS_IN_ITS_CONSOLE, str(process.pid)], check=True)
    else:
        process.send_signal(signal.SIGINT)
