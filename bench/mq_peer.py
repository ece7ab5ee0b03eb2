"""mq as the benchmark's peer.

PROGRAM FOLDER PROCESSES   run a program on each .md file, and print the seconds that this took
"""

import multiprocessing
import sys
import time
from pathlib import Path

import mq


def run(program: str, files: list[Path]) -> None:
    for file in files:
        mq.run(program, file.read_text("utf-8-sig", "replace"), None)


def main(program: str, folder: str, processes: int) -> None:
    # Forked processes spare mq both the interpreter's start and its lock.
    fork = multiprocessing.get_context("fork")
    start = time.perf_counter()
    files = sorted(Path(folder).rglob("*.md"))
    workers = [fork.Process(target=run, args=(program, files[i::processes])) for i in range(processes)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    if any(worker.exitcode for worker in workers):
        sys.exit("mq failed")
    print(f"{time.perf_counter() - start:.6f}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
