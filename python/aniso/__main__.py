"""python -m aniso: the command, where the folder of scripts is not on the PATH."""

import sys

from ._library import run_command

if __name__ == "__main__":
    sys.exit(run_command(sys.argv))
