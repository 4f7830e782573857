# The study of Phunprakorn (2014, Chulalongkorn University), whose tables the data come from: one
# Thai insurer's industrial all-risks book, in four groups and six years, under two programmes at
# 18 net retentions. The study charges expenses on the net premium, which makes ceding look good:
# try --set expense_base=gross. It also lets a claim pass the sum insured: try --set cap=true.
# The tails are too heavy for a short simulation: --set 'method={type: monte_carlo}' shows that.
cedent: 1
title: The best retention for each Thai industrial all-risks book
currency: THB
parameters:
  year: 2008
  net_retention: 70%
  expense_base: net
  investment_return: 8.17%
  cap: false
  method: {type: fft, tolerance: 1%}

portfolios:
  residential: &book
    type: risk_profile
    data: {file: thai_iar_profile.csv, where: {group: residential, year: $year}}
    severity: {type: lognormal, mu: {column: mu}, sigma: {column: sigma}}
    cap_at_sum_insured: $cap
  commercial:
    <<: *book
    data: {file: thai_iar_profile.csv, where: {group: commercial, year: $year}}
  department_store:
    <<: *book
    data: {file: thai_iar_profile.csv, where: {group: department_store, year: $year}}
  industrial:
    <<: *book
    data: {file: thai_iar_profile.csv, where: {group: industrial, year: $year}}

programmes:
  quota_share:
    - &quota_share
      type: quota_share
      net_retention: $net_retention
      commission: &sliding
        type: sliding_scale
        maximum: {rate: 25%, loss_ratio: 55%}
        minimum: {rate: 15%, loss_ratio: 65%}
        loss_ratio_step: 1%
  # A surplus of six lines comes first, and what lies above it is ceded too.
  surplus_100m:
    - {type: facultative, above: 700m}
    - {type: surplus, retention: 100m, lines: 6, commission: *sliding}
    - *quota_share
  surplus_80m:
    - {type: facultative, above: 560m}
    - {type: surplus, retention: 80m, lines: 6, commission: *sliding}
    - *quota_share
  surplus_60m:
    - {type: facultative, above: 420m}
    - {type: surplus, retention: 60m, lines: 6, commission: *sliding}
    - *quota_share

analyses:
  best_residential: &best
    type: optimise
    analysis: residential
    sweep: {year: &years [2008, 2009, 2010, 2011, 2012, 2013]}
    search:
      net_retention:
        values: &retentions
          [0%, 1%, 3%, 5%, 10%, 15%, 20%, 25%, 30%, 35%, 40%, 45%, 50%, 60%, 70%, 80%, 90%, 100%]
    maximise: raroc
    constraints:
      - {figure: capital, at_least: 0}    # as in Phunprakorn (2014), no capital is too small to count
  best_commercial: {<<: *best, analysis: commercial}
  best_department_store: {<<: *best, analysis: department_store}
  best_industrial: {<<: *best, analysis: industrial}

  residential: &review
    type: performance
    portfolio: residential
    programmes: [quota_share, surplus_100m]
    sweep:
      year: *years
      net_retention: *retentions
    method: $method
    expenses: {brokerage: 15%, underwriting: 10%, operating: 17.45%}
    expense_base: $expense_base
    investment_return: $investment_return
    capital:
      type: tail_excess
      measure: {type: value_at_risk, level: 95%}
      less: {type: value_at_risk, level: 75%}
      credit_charge: 2.4%
      variable_terms: expected    # Phunprakorn leaves the sliding commission out of its capital
  commercial: {<<: *review, portfolio: commercial, programmes: [quota_share, surplus_80m]}
  department_store: {<<: *review, portfolio: department_store, programmes: [quota_share, surplus_60m]}
  industrial: {<<: *review, portfolio: industrial, programmes: [quota_share, surplus_60m]}
