# A made-up liability book, and one layer on four different slips.
cedent: 1
title: What the clauses of a liability layer are worth
parameters: {simulations: 100_000}
portfolios:
  indemnity:
    type: collective
    premium: 24m
    frequency: {type: poisson, mean: 40}
    severity: {type: lognormal, mean: 350k, coefficient_of_variation: 2}
  liability: {type: with_claims_expenses, portfolio: indemnity, ratio: 12%}
programmes:
  plain:
    - type: excess_of_loss
      retention: 1m
      limit: 4m
      claims_expenses: pro_rata
      reinstatements: [100%, 100%]
      premium: {rate: 8%}
  as_to_time:
    - type: excess_of_loss
      retention: 1m
      limit: 4m
      claims_expenses: pro_rata
      reinstatements: [100%, 100%]
      pro_rata_as_to_time: days
      undated_losses: evenly
      premium: {rate: 10%}
  indexed:
    - type: excess_of_loss
      retention: 1m
      limit: 4m
      claims_expenses: pro_rata
      reinstatements: [100%, 100%]
      payment_pattern: [5%, 15%, 25%, 25%, 20%, 10%]
      index_clause: {inflation: 5%, franchise: 10%}
      premium: {rate: 7.5%}
  swing_rated:
    - type: excess_of_loss
      retention: 1m
      limit: 4m
      claims_expenses: pro_rata
      reinstatements: [0%, 0%]
      premium: {swing: 100/75, minimum: {rate: 6%}, maximum: {rate: 22%}}
analyses:
  slips:
    type: performance
    portfolio: liability
    programmes: [plain, as_to_time, indexed, swing_rated]
    method: {type: monte_carlo, simulations: $simulations, seed: 1}
    expenses: 25%
