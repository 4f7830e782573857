# A property per-risk tower at renewal. Each layer is rated from ten years of large claims and from
# the risk profile, the two are blended, and a sheet sets the technical premium against the quote.
# The claims, the premiums and the profile are made up.
cedent: 1
title: From a made-up listing and profile to a quote for each layer
currency: EUR

portfolios:
  claims:  # every claim of 500k or more, up to the end of September 2026
    type: loss_listing
    data: {file: made_up_claims.csv}
  profile:
    type: risk_profile
    data: {file: made_up_profile.csv}
    severity: {type: swiss_re, c: {column: curve}}

programmes:
  per_risk:
    - type: tower
      layers:  # each premium is the one that was quoted
        - name: first
          retention: 1m
          limit: 1m
          aggregate_deductible: 1m
          premium: {rate: 8%}
        - name: second
          retention: 2m
          limit: 3m
          reinstatements: [0%, 100%, 100%]
          premium: {rate: 6.75%}
        - name: third
          retention: 5m
          limit: 5m
          share: 80%
          reinstatements: [100%]
          premium: {rate_on_line: 20%}

analyses:
  renewal:
    type: quote
    programme: per_risk
    experience:
      portfolio: claims
      years: {file: made_up_premiums.csv}  # its row for 2027 gives the coming year's premium
      inception: 2027-01-01
      inflation: 4%
      premium_inflation: 3%
      policy_limit: 10m
      reporting_threshold: 500k
      development: [1.2, 1.06, 1.02, 1, 1, 1, 1, 1, 1, 1]  # 2026 first
      projection: cape_cod
    exposure:
      portfolio: profile
      method: {type: fft}
      error: 25%  # how far the curves may be out, which sets each layer's credibility
    loading: {type: standard_deviation_principle, loading: 15%}
    brokerage: 10%
    reinstatement_brokerage: 5%
    expenses: 4%
