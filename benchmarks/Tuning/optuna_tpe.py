"""Runs Optuna's default TPE in a space given as JSON: prints each point as a line of JSON, and reads its value back."""
import json
import sys
from typing import Any

import optuna


def suggest(trial: optuna.Trial, dimension: dict[str, Any]) -> Any:
    name, interval = dimension["Parameter"], dimension["Range"]
    if interval is None:
        return trial.suggest_categorical(name, dimension["Values"])
    number = trial.suggest_int if interval["IsWhole"] else trial.suggest_float
    return number(name, interval["Low"], interval["High"], log=interval["IsLogarithmic"])


def main(dimensions: list[dict[str, Any]], seeds: int, trials: int) -> None:
    def objective(trial: optuna.Trial) -> float:
        print(json.dumps({dimension["Parameter"]: suggest(trial, dimension) for dimension in dimensions}), flush=True)
        return float(input())

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    for seed in range(1, seeds + 1):
        optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)).optimize(objective, n_trials=trials)


if __name__ == "__main__":
    main(json.loads(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
