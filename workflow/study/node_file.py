"""`python -m workflow.study.node_file FILE` prints the nodes as the study reads them."""

import argparse
import sys
from pathlib import Path

from workflow.toolkit.node_files.read import read_node_file
from workflow.toolkit.node_files.table import NodeFileError


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a node file as the study reads it.")
    parser.add_argument("file", type=Path)
    parser.add_argument("--values")
    parser.add_argument("--columns")
    arguments = parser.parse_args()
    try:
        read = read_node_file(arguments.file, arguments.values, arguments.columns)
    except NodeFileError as error:
        sys.exit(str(error))
    print(read.reading, file=sys.stderr)
    for i, node in enumerate(read.nodes.tolist()):
        print(*node, *([] if read.values is None else ["->", read.values[i]]))


if __name__ == "__main__":
    main()
