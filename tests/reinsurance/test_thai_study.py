"""The shipped study against the figures printed in Phunprakorn (2014), in baht."""

import pytest

import cedent
from support import EXAMPLES, row, simulated

# Commercial risks in 2008: programme, net retention, net premium, net loss and return.
PRINTED = [
    ("quota_share", 1, 67_990_155.30, 24_375_887.20, 25_070_468.93),
    ("quota_share", 0.7, 47_593_108.71, 17_063_121.04, 22_572_963.77),
    ("quota_share", 0.1, 6_799_015.53, 2_437_588.72, 17_577_953.45),
    ("quota_share", 0, 0, 0, 16_745_451.73),
    ("surplus_80m", 0.7, 14_530_772.14, 5_713_261.54, None),
]


@pytest.mark.study
def test_the_commercial_book():
    study = EXAMPLES / "thai_study" / "thai_study.yaml"
    terms = {"investment_return": "15.18%", "method": simulated(20_000)}
    result = cedent.run(study, terms, only=["commercial"])
    for programme, retention, premium, loss, earned in PRINTED:
        place = {"programme": programme, "year": 2008, "net_retention": retention}
        cells = row(result["commercial"], "performance", **place)
        assert cells["net_premium"] == pytest.approx(premium, abs=1)
        # The study's own error, from five times the years, adds a tenth to ours.
        assert cells["net_loss"] == pytest.approx(loss, abs=4.4 * cells["net_loss_error"])
        if earned:
            assert cells["return"] == pytest.approx(earned, abs=4.4 * cells["return_error"])
