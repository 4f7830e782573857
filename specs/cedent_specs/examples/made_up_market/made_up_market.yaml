# The design of a Chulalongkorn University thesis on Thai non-life insurers, after Harrington and
# Nelson. Its data are not published, so every company and figure here is made up.
#
# Sizes, mixes of business and groups were drawn at random. The ratio of premium to surplus is linear
# in them, with the signs that it expects, plus an AR(1) error (rho 0.5) of about 13 points whose
# variance differs by company. Seven weak companies were then planted:
#   07          its surplus turns negative in 2025
#   19          its surplus all but vanishes
#   26          it slides further each year
#   33, 34, 35  110 points above their kind, and like each other
#   55          large, and 130 points above its kind
# Of those, all but 55 then fail. So does 48, for a reason that no return shows.
cedent: 1
title: Solvency surveillance of a made-up market of 61 insurers
currency: THB
analyses:
  pooled:
    type: regression
    <<: &model
      data: {file: made_up_returns.csv, columns: {entity: company, period: year}}
      variables:
        P: centre(net_premium)
        WA: centre(motor / net_premium)
        WL: centre(fire_and_miscellaneous / net_premium)
        CS: centre(profit / assets)
        G: centre(group_property / net_premium)
        L: centre(group_health / net_premium)
      terms: [P, WA, WL, CS, G, L, listed, capital, profit,
              {squares: [P, WA, WL, CS, G, L]}, {products: [P, WA, WL, CS]}, {products: [P, G, L]}]
      signs: {positive: [P, WA, WL, G, L], negative: [CS, listed, capital, profit]}
    response: &ratio net_premium / (assets - liabilities)
    keep: &tame assets - liabilities > net_premium / 10   # a ratio from 0 to 1,000%
    estimator: {type: pooled_ols, covariance: clustered}
  kmenta:
    type: regression
    <<: *model
    response: *ratio
    keep: *tame
    estimator: {type: kmenta, rho: correlation, covariance: jackknife}
    # That design's Chow tests draw a warning, since errors such as these make them reject too often.
    chow:
      - {by: net_premium, cuts: [40m, 100m]}
      - {by: capital, cuts: [40m, 100m]}
  watch:
    type: surveillance
    <<: *model
    premium: net_premium
    surplus: assets - liabilities
    bands: thai_non_life
    outcomes: {file: made_up_failures.csv, columns: {entity: company}}
