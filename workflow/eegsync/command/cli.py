"""The `eegsync` command: a thin wrapper around the workflow. It imports a subcommand only when that is run."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eegsync import __version__
from eegsync.declarations.feature import LEVELS
from eegsync.errors import InputError
from eegsync.jobs.causes import refusal

EXIT_FOR_PROBLEMS = 2
EXIT_FOR_INTERRUPT = 130


def _add_export(commands: Any) -> argparse.ArgumentParser:
    export: argparse.ArgumentParser = commands.add_parser(
        "export",
        help="write a study's values as a table for R, SPSS or a spreadsheet",
        description="Write a wide table of a study's values, with the participants' columns and a key to its names.",
        allow_abbrev=False,
    )
    export.add_argument("study", help="a study file, or the name of a preset")
    export.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help="a .tsv, .csv or .xlsx file")
    lists = {
        "--measures": "as in a question: dwpli, kaiser.coherence or an analysis (default: each analysis's main ones)",
        "--bands": "(default: all but an analysis's finer bands)",
        "--conditions": "(default: all)",
        "--sessions": "(default: all)",
    }
    for flag, text in lists.items():
        export.add_argument(flag, nargs="+", action="extend", default=[], metavar="NAME", help=text)
    export.add_argument(
        "--level", nargs="+", action="extend", default=[], choices=LEVELS, help="one or more (default: whole_head)"
    )
    export.add_argument(
        "--rows",
        choices=("subject", "occasion"),
        default="subject",
        help="a row for each subject (the default), or for each of a subject's conditions and sessions",
    )
    export.add_argument(
        "--paired", action="store_true", help="only what a person has on every occasion, as in a paired question"
    )
    export.add_argument("--allow-outdated", action="store_true", help="export outdated results too, marked as such")
    export.add_argument("-d", "--directory", type=Path, default=Path(), metavar="DIR", help="where results/ is")
    return export


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="eegsync", description="EEG connectivity, from recordings to answers and a report."
    )
    parser.add_argument("--version", action="version", version=f"eegsync {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    init = commands.add_parser("init", help="draft study.yaml and recordings.tsv here, from a folder of recordings")
    init.add_argument("folder", type=Path, help="a folder of recordings, or a BIDS data set")
    init.add_argument("--sources", action="store_true", help="also measure between brain regions, with both inverses")

    check = commands.add_parser("check", help="list a study's problems, and estimate its exclusions and run time")
    check.add_argument("study", help="a study file, or the name of a preset")

    run = commands.add_parser(
        "run",
        help="run a study",
        usage="eegsync run [STUDY.yaml] [TARGET ...] [--cores N] [--slurm] [any Snakemake option]",
        description="STUDY is a file or a preset's name, such as physionet; without one, the demo runs. "
        "A TARGET is connectivity, questions, a paper's name or a result file.",
        allow_abbrev=False,
    )
    run.add_argument("-c", "--cores", metavar="N", help="cores to use on this machine (default: all)")
    run.add_argument("--slurm", action="store_true", help="send the jobs to a SLURM cluster")
    run.add_argument("--account", help="with --slurm: the account to charge")
    run.add_argument("--partition", help="with --slurm: the partition (default: the cluster's own)")
    run.add_argument("-d", "--directory", type=Path, default=Path(), metavar="DIR", help="where results/ goes")
    run.add_argument("--configfile", metavar="STUDY.yaml", help=argparse.SUPPRESS)

    export = _add_export(commands)

    for command in (check, run, export):
        command.add_argument(
            "-C", "--config", nargs="+", action="extend", default=[], metavar="KEY=VALUE", help="set keys of the study"
        )
    return parser


def _dispatch(arguments: argparse.Namespace, snakemake_words: list[str]) -> int:
    if arguments.command == "init":
        from eegsync.command.init import init

        return init(arguments.folder, sources=arguments.sources)
    if arguments.command == "check":
        from eegsync.command.check import check

        return check(arguments.study, arguments.config)
    if arguments.command == "export":
        from eegsync.command.export import export

        return export(arguments)
    from eegsync.command.run import run

    return run(arguments, snakemake_words)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Its exit code is 0 if all is well, 2 for a problem in the input, and 1 if a job failed."""
    parser = _parser()
    arguments, unknown_words = parser.parse_known_args(argv)
    if unknown_words and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(unknown_words)}")
    try:
        return _dispatch(arguments, unknown_words)
    except InputError as error:
        for problem in error.problems:
            print(f"Problem: {problem}", file=sys.stderr)
        return EXIT_FOR_PROBLEMS
    except OSError as error:
        # An error that names no file is one of writing, and a run writes only in its own folder.
        folder = Path() if error.filename else getattr(arguments, "directory", Path()).absolute()
        print(f"Problem: {refusal(error, folder)}", file=sys.stderr)
        return EXIT_FOR_PROBLEMS
    except MemoryError:
        print("Problem: eegsync ran out of memory. Use a machine that has more.", file=sys.stderr)
        return EXIT_FOR_PROBLEMS
    except KeyboardInterrupt:
        message = "Interrupted."
        if arguments.command == "run":
            message += " What is done is kept, and the same command goes on from there."
        print(message, file=sys.stderr)
        return EXIT_FOR_INTERRUPT
