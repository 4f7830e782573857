"""What a type checker must take, and on each line that ends `# wrong`, what it must not."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import cedent
from cedent import api


class Franchise(api.Treaty):
    threshold: api.Positive

    def cede(self, losses: api.TreatyLosses) -> api.Array:
        return np.where(losses.amount > self.threshold, losses.amount, 0)


class Halved(api.Layer):
    def cede(self, losses: api.TreatyLosses) -> api.Array:
        return super().cede(losses) / 2


book = api.Collective(frequency=stats.poisson(3), severity=api.Lognormal(mu=np.int64(9), sigma=2))
listing = api.LossListing(data=pd.DataFrame({"year": [2020], "loss": [1]}))
on_disk = api.LossListing(data=api.Table(file=Path("claims.csv"), scale="1k"))
profile = api.RiskProfile(data=[{"mu": 1}], severity=api.Lognormal(mu={"column": "mu"}, sigma=1))
sizes = api.Empirical(values=np.array([1.0, 2.0]))
layer = api.ExcessOfLoss(
    retention="$retention",
    limit="4m",
    reinstatements=[0, "100%"],
    premium=api.PremiumRate(rate_on_line="10%"),
    applies_to={"peril": ["wind", "flood"], "part": "homes"},
)
share = api.QuotaShare(cession="25%", commission=[api.Flat(rate=0.2), {"type": "profit"}])
own = Franchise(threshold=2e6, premium=api.ExpectedValuePrinciple(loading="20%"))
treaties = [share, layer, own, Halved(retention=1, limit=2)]
whole = api.Combined(parts=[book, api.Part(portfolio=listing, programme=[layer]), "motor"])
named = api.Combined(parts={"a": book, "b": listing}, copula=api.Gaussian(correlation=np.eye(2)))
measures = {"mean": api.Mean(), "var": api.ValueAtRisk(level="99.5%")}
risk = api.Losses(
    portfolio={"whole": whole},
    programmes={"none": [], "all": treaties, "tower": [api.Tower(layers=[layer])]},
    method=api.Parameter("method"),
    measures=measures,
    sweep={"retention": np.linspace(1e6, 2e6, 3), "method": [api.Fft(), api.MonteCarlo()]},
)
by_name = api.Losses(portfolio="motor", programmes=["working"], method={"type": "fft"})
ruin = api.Ruin(claims=sizes, loading="10%", horizons=[1, "forever"], method=api.MonteCarlo())
spec = api.Spec(analyses={"risk": risk, "ruin": ruin}, portfolios={"motor": book})
found = cedent.run(spec, {"retention": "1m"})["risk"]
worst: float = found.distributions(retention=1e6)["gross"].quantile("99.5%")
chances: api.Array = found.distributions(retention=1e6)["gross"].cdf(np.ones(3))
found.figure().savefig("chart.png")
limit: float = layer.limit

api.ExcessOfLoss(retension=1, retention=1, limit=2)  # wrong
api.ExcessOfLoss(retention=1)  # wrong
api.ExcessOfLoss(1, 2)  # wrong
api.ExcessOfLos(retention=1, limit=2)  # wrong
api.ExcessOfLoss(retention=[1], limit=2)  # wrong
api.StopLoss(retention=1, limit=2, basis="loss ratio")  # wrong
api.Collective(frequency=3, severity=sizes)  # wrong
api.Losses(portfolio=layer, method=api.Fft())  # wrong
api.Losses(portfolio=book, method=api.Fft)  # wrong
api.Losses(portfolio=book, programmes=[layer], method=api.Fft())  # wrong
api.LossListing(data="claims.csv")  # wrong
api.Spec(analyses={"risk": book})  # wrong
Franchise(treshold=1, threshold=1)  # wrong
