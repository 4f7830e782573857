# The NAIC's instructions were not read for this rulebook. The charges are inputs, after any move
# of reinsurance credit risk from R3 to R4. The starting dates are unconfirmed.
cedent: 1
title: NAIC risk-based capital for property and casualty insurers, with its action levels
rulebook:
  inputs:
    r0: {type: number, minimum: 0, description: Affiliates and items off the balance sheet}
    r1: {type: number, minimum: 0, description: Fixed income}
    r2: {type: number, minimum: 0, description: Equity}
    r3: {type: number, minimum: 0, description: Credit}
    r4: {type: number, minimum: 0, description: Reserves}
    r5: {type: number, minimum: 0, description: Written premium}
    rcat: {type: number, minimum: 0, description: Catastrophe}
    total_adjusted_capital: {type: number}
    combined_ratio:
      type: number
      maximum: 20
      optional: true
      description: Read by the trend test, where the ratio is from 200% to under 300%

  constants:
    operational_factor:
      source: &notes BattleActs, notes for CAS Exam 6 (US) on the RBC ratio
      grade: single_source
      values: {2018-01-01: 3%}
    control_share: {source: *notes, grade: single_source, value: 50%}
    levels:
      type: bands
      source: *notes
      grade: secondary
      value:
        below: mandatory control
        70%: authorized control
        100%: regulatory action
        150%: company action
        200%: no action
    trend_test_ratio: {source: "Vermont Statutes, title 8, section 8303", grade: confirmed, value: 300%}
    trend_test_combined_ratio: {source: *notes, grade: secondary, value: 120%}

  formulas:
    after_covariance:
      values:
        1994-01-01:
          source: The formula before the catastrophe charge
          grade: unconfirmed
          value: r0 + sqrt(r1^2 + r2^2 + r3^2 + r4^2 + r5^2)
        2017-01-01:
          source: *notes
          grade: single_source
          value: r0 + sqrt(r1^2 + r2^2 + r3^2 + r4^2 + r5^2 + rcat^2)
    operational:
      description: With no offset for the business risk of life subsidiaries
      source: *notes
      grade: single_source
      value: operational_factor * after_covariance
    rbc:
      values:
        1994-01-01:
          {value: after_covariance, source: The formula before operational risk, grade: unconfirmed}
        2018-01-01: {value: after_covariance + operational, source: *notes, grade: single_source}
      parts: [r0, r1, r2, r3, r4, r5, rcat, operational]
    authorized_control_level: {source: *notes, grade: single_source, value: control_share * rbc}
    ratio:
      source: *notes
      grade: secondary
      value: total_adjusted_capital / authorized_control_level
    action_level:
      source: *notes
      grade: secondary
      value: >
        if(lookup(levels, ratio) == 'no action' and ratio < trend_test_ratio
             and combined_ratio > trend_test_combined_ratio,
           'company action', lookup(levels, ratio))
  capital: authorized_control_level
  percentages: [ratio]

  examples:
    - title: Charges that join to 90, and a company that fails the trend test
      as_of: 2024-12-31
      inputs: &insurer
        {r0: 10, r1: 10, r2: 20, r3: 20, r4: 60, r5: 60, rcat: 0, total_adjusted_capital: 128.75,
         combined_ratio: 121%}
      expect:
        {after_covariance: 100, operational: 3, authorized_control_level: 51.5, ratio: 250%,
         action_level: company action}
    - title: A combined ratio of 120% passes it
      as_of: 2024-12-31
      inputs: {<<: *insurer, combined_ratio: 120%}
      expect: {action_level: no action}
    - title: A band starts at its bound
      as_of: 2016-12-31
      inputs: {r0: 10, r1: 10, r2: 20, r3: 20, r4: 60, r5: 60, total_adjusted_capital: 35}
      expect: {ratio: 70%, action_level: authorized control}
