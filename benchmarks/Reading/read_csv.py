"""Prints the seconds of each of N readings of a CSV by pandas. The first includes importing it."""

import importlib
import sys
import time


def seconds_to_read(path: str) -> float:
    began = time.perf_counter()
    importlib.import_module("pandas").read_csv(path, parse_dates=["time"], index_col="time")
    return time.perf_counter() - began


if __name__ == "__main__":
    print(*(seconds_to_read(sys.argv[1]) for _ in range(int(sys.argv[2]))))
