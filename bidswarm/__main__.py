"""The `bidswarm` command. Nothing is imported until Ctrl-C can be caught."""

import sys


def main() -> int:
    try:
        from bidswarm import cli

        return cli.main()
    except KeyboardInterrupt:
        print("bidswarm: interrupted", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
