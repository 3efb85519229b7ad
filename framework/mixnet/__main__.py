"""`python -m mixnet` is the command `mixnet`."""

from mixnet.cli.main import main

if __name__ == "__main__":
    main()
