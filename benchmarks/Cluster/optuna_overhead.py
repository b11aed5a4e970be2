"""Prints the seconds that Optuna spends on each of N empty trials, with its study in a SQLite file."""
import sys
import time

import optuna


def objective(trial: optuna.Trial) -> float:
    return float(trial.suggest_int("period", 1, 10_000))


def main(database: str, trials: int) -> None:
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(storage=f"sqlite:///{database}", sampler=optuna.samplers.RandomSampler(seed=1))
    start = time.perf_counter()
    study.optimize(objective, n_trials=trials)
    print((time.perf_counter() - start) / trials)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
