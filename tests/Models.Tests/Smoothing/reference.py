"""Writes reference.json: a seeded seasonal series, and what statsmodels makes of its first rows.

Run it with a Python that has statsmodels. The tests read only its output.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.forecasting.theta import ThetaModel
from statsmodels.tsa.seasonal import seasonal_decompose

ROWS, TRAINING, PERIOD, HORIZON = 120, 72, 4, 6


def smoothed(rows: Any, season: Any) -> Any:
    """One-step and further forecasts under set parameters, from a level of 50 and a slope of 0.5."""
    model = ETSModel(
        rows, trend="add", damped_trend=True, seasonal="add", seasonal_periods=PERIOD,
        initialization_method="known", initial_level=50, initial_trend=0.5, initial_seasonal=season)
    result = model.smooth([0.4, 0.1, 0.2, 0.9])
    return np.r_[result.fittedvalues, result.forecast(HORIZON)]


def main() -> None:
    random = np.random.default_rng(3)
    level = 50 + np.cumsum(0.5 + 0.7 * random.standard_normal(ROWS))
    series = np.round(level * np.resize([1.2, 0.9, 0.8, 1.1], ROWS) * (1 + 0.015 * random.standard_normal(ROWS)), 3)
    rows = pd.Series(series[:TRAINING])
    additive = seasonal_decompose(rows, period=PERIOD).seasonal[:PERIOD].to_numpy()
    ets = ETSModel(rows, error="mul", trend="add", seasonal="mul", seasonal_periods=PERIOD).fit(disp=False)
    values = {
        "series": series,
        "additive 4": additive,
        "multiplicative 5": seasonal_decompose(rows, "multiplicative", period=5).seasonal[:5],
        "smoothed": smoothed(rows, additive),
        "ets": ets.forecast(HORIZON),
        "theta": ThetaModel(rows, period=PERIOD, use_test=False).fit().forecast(HORIZON),
    }
    lines = [f"  {json.dumps(name)}: {json.dumps(np.round(np.array(row), 8).tolist())}" for name, row in values.items()]
    Path(__file__).with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
