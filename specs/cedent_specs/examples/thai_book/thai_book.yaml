# One Thai insurer's industrial all-risks book, from Phunprakorn (2014, Chulalongkorn University).
# The table has a row for each group, year and band of sums insured. All six years, 2008 to 2013,
# are simulated together as one period, as in the study.
cedent: 1
title: The Thai industrial all-risks book under a surplus treaty and a quota share
currency: THB
parameters: {retention: 60m, cession: 30%}
portfolios:
  book:
    type: risk_profile
    data: {file: thai_iar_profile.csv}
    severity: {type: lognormal, mu: {column: mu}, sigma: {column: sigma}}
programmes:
  combined:
    - {type: surplus, retention: $retention, lines: 6}
    - {type: quota_share, cession: $cession}
analyses:
  risk:
    type: losses
    portfolio: book
    programmes: [combined]
    method: {type: monte_carlo, simulations: 200_000, seed: 1, pool_small_claims: true}
    measures:
      mean: {type: mean}
      VaR 99.5%: {type: value_at_risk, level: 99.5%}
      shortfall 99%: {type: expected_shortfall, level: 99%}
