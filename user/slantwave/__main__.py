"""usage: python -m slantwave register | unregister

register     Make the programs known to the Madagascar at RSFROOT: to Flow, CHECKPAR=y, sfdoc and
             m8r. It adds files of its own, and lists them. Run it again after an upgrade.
unregister   Remove those files.
"""  # noqa: D400 (a usage line)

import sys

from slantwave import InputError
from slantwave.installation.register import register, unregister
from slantwave.rsf.runner import Run


def main(arguments: list[str]) -> int:
    """Run one of the commands, and return the exit status."""
    commands = {"register": register, "unregister": unregister}
    if arguments in ([], ["-h"], ["--help"]):
        print(__doc__, end="")
        return 0
    try:
        if (command := " ".join(arguments)) not in commands:
            raise InputError(f"{command!r} is not a command; give register or unregister, alone")
        for line in commands[command]():
            print(line, flush=True)
    except (InputError, OSError) as error:
        Run("slantwave").say(error)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
