"""Writes reference.json: small seeded series, and what statsmodels and scikit-learn make of them.

Run it with a Python that has both. The tests read only its output.
"""

import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.signal import lfilter
from sklearn.ensemble import RandomForestRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import Ridge
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.seasonal import seasonal_decompose
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.stattools import kpss

Array = Any
Values = dict[str, Array]
Predict = Callable[[Array, Array, Array], Array]

TRAINING_SHARE = 0.6
WINDOW, HORIZON = 3, 2
ARIMA_WINDOW, ARIMA_HORIZON, PERIOD = 14, 6, 4


def forecasts(rows: Array, predict: Predict, first: int = 190, may_learn_levels: bool = False) -> Array:
    """From ten origins, laid out [origin, step, target], with one regression for each output."""
    training = int(TRAINING_SHARE * len(rows))
    mean, deviation = rows[:training].mean(axis=0), rows[:training].std(axis=0)
    z = (rows - mean) / deviation
    learned, asked = np.arange(WINDOW - 1, training - HORIZON), np.arange(first, first + 10)
    x, x_asked = (np.array([z[t + 1 - WINDOW:t + 1].ravel() for t in origins]) for origins in (learned, asked))
    result = np.empty((len(asked), HORIZON, rows.shape[1]))
    for step, target in np.ndindex(result.shape[1:]):
        last, truth = z[learned, target], z[learned + step + 1, target]
        anchor = 0 if may_learn_levels and truth.var() < (truth - last).var() else 1
        result[:, step, target] = anchor * z[asked, target] + predict(x, truth - anchor * last, x_asked)
    return result * deviation + mean


def fitted(model: Any) -> Predict:
    return lambda x, y, asked: model.fit(x, y).predict(asked)


def regressions(random: np.random.Generator) -> Values:
    rows = np.zeros((200, 2))
    for t in range(1, len(rows)):
        rows[t] = [0.8 * rows[t - 1, 0], 2 * np.sin(2 * rows[t - 1, 0])] + random.normal(size=2) * [1, 0.2]
    rows = (rows + [10, -3]).round(3)
    scale = 1.5 * np.sqrt(WINDOW * rows.shape[1])

    def subset_of_regressors(x: Array, y: Array, asked: Array) -> Array:
        edges = (np.arange(21) * (len(x) / 20)).astype(int)
        centres = x[edges[:-1] + (np.arange(20) * 0.6180339887 % 1 * np.diff(edges)).astype(int)]
        features = Nystroem(gamma=0.5 / scale**2, n_components=20, random_state=0).fit(centres)
        return Ridge(alpha=0.2).fit(features.transform(x), y).predict(features.transform(asked))

    # A very large constant kernel is a freely fitted mean.
    process = GaussianProcessRegressor(ConstantKernel(1e6) + RBF(scale), alpha=0.2, optimizer=None)
    tree = DecisionTreeRegressor(max_leaf_nodes=6, min_samples_leaf=1, random_state=0)
    forest = RandomForestRegressor(500, min_samples_leaf=5, max_features=1.0, random_state=0)
    z = (rows[:, 0] - rows[:120, 0].mean()) / rows[:120, 0].std()
    autoregression = AutoReg(z[:120], lags=2, trend="n").fit().params
    ahead = list(z[-2:])
    for _ in range(HORIZON):
        ahead.append(autoregression @ ahead[:-3:-1])
    return {
        "first": rows[:, 0],
        "second": rows[:, 1],
        "lsvr": forecasts(rows, fitted(SVR(kernel="linear", C=1 / 4, epsilon=0.1, tol=1e-9))),
        "gp": forecasts(rows, fitted(process)),
        "gp-subset": forecasts(rows, subset_of_regressors),
        # From training origins, since equal trees may put a threshold anywhere between two training values.
        "tree": forecasts(rows, fitted(tree), first=100, may_learn_levels=True),
        "forest": forecasts(rows, fitted(forest), may_learn_levels=True),
        "autoregression": np.array(ahead[2:]) * rows[:120, 0].std() + rows[:120, 0].mean(),
    }


def arima(name: str, rows: Array, order: tuple[int, ...], seasonal: tuple[int, ...]) -> Values:
    """Maximum likelihood on all rows, and the Kalman filter's forecast from the last window."""
    rows = rows.round(2)
    mean = rows.mean() if order[1] + seasonal[1] == 0 else 0
    fit = SARIMAX(rows - mean, order=order, seasonal_order=(*seasonal, PERIOD)).fit(disp=False)
    window = SARIMAX(rows[-ARIMA_WINDOW:] - mean, order=order, seasonal_order=(*seasonal, PERIOD))
    window.ssm.initial_variance = 1e10
    window.initialize_default(approximate_diffuse_variance=1e10)
    parts = seasonal_decompose(rows, period=PERIOD)
    return {
        name: rows,
        f"{name}-ar": fit.polynomial_reduced_ar,
        f"{name}-ma": fit.polynomial_reduced_ma,
        f"{name}-forecast": window.filter(fit.params).forecast(ARIMA_HORIZON) + mean,
        f"{name}-tests": [
            kpss(rows, nlags=int(4 * (len(rows) / 100) ** 0.25))[0],
            1 - np.nanvar(parts.resid) / np.nanvar(parts.resid + parts.seasonal),
        ],
    }


def arimas(random: np.random.Generator) -> Values:
    def simulated(ar: Array, ma: Array) -> Array:
        return lfilter(ma, ar, random.normal(size=500))[100:]

    difference, seasonal_difference = [1, -1], [1, 0, 0, 0, -1]
    airline = simulated(np.convolve(difference, seasonal_difference), np.convolve([1, -0.4], [1, 0, 0, 0, -0.5]))
    return {
        **arima("arma", 5 + simulated([1, -0.5], [1, 0.5]), (1, 0, 1), (0, 0, 0)),
        **arima("airline", airline, (0, 1, 1), (0, 1, 1)),
        **arima("sari", simulated(np.convolve([1, -0.5, 0.3], [1, 0, 0, 0, -0.4]), [1]).cumsum(), (2, 1, 0), (1, 0, 0)),
    }


def main() -> None:
    warnings.filterwarnings("ignore", message="The test statistic is outside")
    values = {**regressions(np.random.default_rng(1)), **arimas(np.random.default_rng(2))}
    lines = [f'"{name}": {json.dumps(np.ravel(numbers).round(7).tolist())}' for name, numbers in values.items()]
    Path(__file__).with_name("reference.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
