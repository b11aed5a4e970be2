"""Almanac's networks and training loop in PyTorch, for the training benchmarks. Prints one JSON document.

    peer.py epoch|forecast|grid ROWS SETTINGS

ROWS is a headerless CSV file. SETTINGS is JSON with Almanac's parameter names, and "model" and "horizon"; for a grid,
"grid" holds the values to try.
"""
import json
import multiprocessing
import statistics
import sys
import tempfile
import time
from typing import Any, Callable, Dict, List

import numpy
import torch
from torch import Tensor, nn

Settings = Dict[str, Any]


def relu_gru(from_input: Tensor, recurrent: Tensor) -> Tensor:
    """The last state, from the input's products [time, batch, gates]. nn.GRU has no ReLU cell."""
    units = recurrent.size(0)
    h = from_input.new_zeros(from_input.size(1), units)
    for step in from_input.unbind(0):
        input_gates, input_candidate = step.split([2 * units, units], 1)
        state_gates, state_candidate = h.mm(recurrent).split([2 * units, units], 1)
        r, u = torch.sigmoid(input_gates + state_gates).chunk(2, 1)
        h = torch.lerp(h, torch.relu(torch.addcmul(input_candidate, r, state_candidate)), u)
    return h


class Gru(nn.Module):
    def __init__(self, inputs: int, units: int, scripted: bool) -> None:
        super().__init__()
        self.project = nn.Linear(inputs, 3 * units)
        nn.init.zeros_(self.project.bias)
        self.recurrent = nn.Parameter(torch.empty(units, 3 * units).uniform_(-units ** -0.5, units ** -0.5))
        self.run = torch.jit.script(relu_gru) if scripted else relu_gru

    def forward(self, x: Tensor) -> Tensor:
        return self.run(self.project(x), self.recurrent)


def starting_at_zero(inputs: int, outputs: int) -> nn.Linear:
    layer = nn.Linear(inputs, outputs)
    nn.init.zeros_(layer.weight)
    nn.init.zeros_(layer.bias)
    return layer


def drop(x: Tensor, rate: float, training: bool) -> Tensor:
    """Quicker than nn.Dropout, whose Bernoulli draws are slow without MKL."""
    return x * torch.rand_like(x).ge_(rate).div_(1 - rate) if training else x


class LstNet(nn.Module):
    def __init__(self, series: int, settings: Settings) -> None:
        super().__init__()
        units, self.skip, self.rate = settings["hidden"], settings["skip"], settings["dropout"]
        self.convolution = nn.Conv1d(series, units, settings["kernel"], padding=settings["kernel"] - 1)
        self.gru = Gru(units, units, settings["scripted"])
        self.skip_gru = Gru(units, settings["skip-hidden"], settings["scripted"])
        self.head = starting_at_zero(units + self.skip * settings["skip-hidden"], series)
        self.ar = starting_at_zero(settings["ar-window"], 1)
        self.ar.weight.data[0, -1] = 1

    def forward(self, y: Tensor) -> Tensor:
        """From [batch, series, time]."""
        batch, _, window = y.shape
        x = drop(self.convolution(y)[:, :, :window].permute(2, 0, 1).contiguous().relu_(), self.rate, self.training)
        phases = x[window % self.skip:].view(window // self.skip, self.skip * batch, -1)
        skipped = self.skip_gru(phases).view(self.skip, batch, -1).transpose(0, 1).reshape(batch, -1)
        states = drop(torch.cat([self.gru(x), skipped], 1), self.rate, self.training)
        return self.head(states) + self.ar(y[:, :, -self.ar.in_features:]).squeeze(2)


class Lstm(nn.Module):
    def __init__(self, series: int, settings: Settings) -> None:
        super().__init__()
        self.lstm, self.rate = nn.LSTM(series, settings["hidden"]), settings["dropout"]
        self.head = starting_at_zero(settings["hidden"], series)

    def forward(self, y: Tensor) -> Tensor:
        _, (last, _) = self.lstm(y.permute(2, 0, 1).contiguous())
        return self.head(drop(last[0], self.rate, self.training))


class Trial:
    """One network on rows split 0.6, 0.8, forecasting the last step of the horizon."""

    def __init__(self, rows: Tensor, settings: Settings) -> None:
        torch.manual_seed(1)
        self.settings, self.rows = settings, rows
        self.validation, self.test = int(0.6 * len(rows)), int(0.8 * len(rows))
        self.mean, self.deviation = rows[:self.validation].mean(0), rows[:self.validation].std(0, unbiased=False)
        self.scaled = ((rows - self.mean) / self.deviation).float()
        self.lead = settings["window"] + settings["horizon"] - 1
        self.windows = self.scaled.t().contiguous().unfold(1, settings["window"], 1).transpose(0, 1)
        self.network: nn.Module = (Lstm if settings["model"] == "lstm" else LstNet)(rows.size(1), settings)
        self.optimizer = torch.optim.Adam(self.network.parameters(), settings["learning-rate"], foreach=True)

    def forecast(self, targets: Tensor) -> Tensor:
        return self.network(self.windows.index_select(0, targets - self.lead))

    def train(self, most_batches: int) -> None:
        self.network.train()
        order = self.lead + torch.randperm(self.validation - self.lead)
        for targets in order.split(self.settings["batch"])[:most_batches]:
            self.optimizer.zero_grad(set_to_none=True)
            nn.functional.l1_loss(self.forecast(targets), self.scaled[targets]).backward()
            nn.utils.clip_grad_norm_(self.network.parameters(), self.settings["clip"])
            self.optimizer.step()

    def rse(self, first: int, end: int) -> float:
        self.network.eval()
        with torch.no_grad():
            scaled = torch.cat([self.forecast(some) for some in torch.arange(first, end).split(self.settings["batch"])])
        truths = self.rows[first:end]
        return float((scaled * self.deviation + self.mean - truths).square().mean().sqrt() / truths.std(unbiased=False))

    def epoch(self) -> float:
        self.train(self.settings["epoch-batches"])
        return self.rse(self.validation, self.test)


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def quickest(rows: Tensor, settings: Settings, work: Callable[[Trial], object]) -> Settings:
    """The settings with TorchScript on or off, whichever does the work sooner once warm."""
    def best(choice: Settings) -> float:
        trial = Trial(rows, choice)
        return min(seconds(lambda: work(trial)) for _ in range(6))

    return min(({**settings, "scripted": scripted} for scripted in (False, True)), key=best)


def time_epochs(rows: Tensor, settings: Settings) -> Settings:
    trial = Trial(rows, quickest(rows, settings, lambda trial: trial.train(1)))
    return {"seconds": statistics.median(seconds(trial.epoch) for _ in range(settings["epochs"]))}


def time_forecasts(rows: Tensor, settings: Settings) -> Settings:
    def median(scripted: bool) -> float:
        trial = Trial(rows, {**settings, "scripted": scripted})
        network, window = trial.network.eval(), trial.windows[-1:].contiguous()
        with torch.inference_mode():
            return statistics.median(seconds(lambda: network(window)) for _ in range(500))

    return {"seconds": min(median(False), median(True))}


def search(rows: Tensor, settings: Settings) -> Settings:
    import optuna

    def objective(point: optuna.Trial) -> float:
        chosen = {key: point.suggest_categorical(key, values) for key, values in settings["grid"].items()}
        # TorchScript slows this network's training, and would compile anew for each size.
        trial = Trial(rows, {**settings, **chosen, "scripted": False})
        best, weights = float("inf"), {}
        for _ in range(settings["epochs"]):
            score = trial.epoch()
            if score < best:
                best, weights = score, {name: values.clone() for name, values in trial.network.state_dict().items()}
        trial.network.load_state_dict(weights)
        point.set_user_attr("test", trial.rse(trial.test, len(rows)))
        return best

    def work(storage: str) -> None:
        # The points are queued, since two workers' grid samplers would now and then take the same one.
        study = optuna.load_study(study_name="grid", storage=storage)
        while tickets.acquire(block=False):
            with asking:
                point = study.ask()
            study.tell(point, objective(point))

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    points: List[Settings] = [{}]
    for key, values in settings["grid"].items():
        points = [{**point, key: value} for point in points for value in values]
    context = multiprocessing.get_context("fork")
    tickets, asking = context.Semaphore(len(points)), context.Lock()
    with tempfile.TemporaryDirectory() as folder:
        storage = f"sqlite:///{folder}/grid.db"
        study = optuna.create_study(study_name="grid", storage=storage)
        for point in points:
            study.enqueue_trial(point)
        workers = [context.Process(target=work, args=(storage,)) for _ in range(settings["workers"])]
        for worker in workers:
            worker.start()
        for worker in workers:
            worker.join()
        return {"validation": study.best_value, "trials": sum(trial.value is not None for trial in study.trials)}


def main() -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    command = {"epoch": time_epochs, "forecast": time_forecasts, "grid": search}[sys.argv[1]]
    print(json.dumps(command(torch.from_numpy(numpy.loadtxt(sys.argv[2], delimiter=",")), json.loads(sys.argv[3]))))


if __name__ == "__main__":
    main()
