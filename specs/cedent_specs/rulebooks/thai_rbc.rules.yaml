# No notification of the Office of Insurance Commission was read for this rulebook. The rates by
# line and by asset were not found, so they are inputs. RBC 1 began in September 2011 (Milliman);
# that RBC 2 began on 31 December 2019 is unconfirmed.
cedent: 1
title: Thai risk-based capital for non-life insurers, in baht (largely unconfirmed)
rulebook:
  inputs:
    liabilities:
      type: table
      description: Claim and premium liabilities, net of reinsurance
      columns:
        line: {type: text}
        best_estimate: {type: number, minimum: 0}
        adverse_deviation:
          type: number
          minimum: 0
          maximum: 100%
          description: The provision at the 75th percentile, as a share of the best estimate
    reinsurers:
      type: table
      may_be_empty: true
      columns:
        exposure: {type: number, minimum: 0}
        judged_by: {type: choice, choices: [car, standard_and_poors, fitch, moodys, am_best]}
        car: {type: number, maximum: 100, optional: true, description: Of a domestic reinsurer}
        rating: {type: text, optional: true}
    other_credit: {type: number, minimum: 0, description: The credit charge on other assets}
    assets:
      type: table
      may_be_empty: true
      columns:
        risk: {type: choice, choices: [equity, property, interest, currency, commodity, unit_trust]}
        exposure: {type: number, minimum: 0}
        rate: {type: number, minimum: 0, maximum: 100%}
    market_diversification: {type: number, minimum: 0, description: Taken off the market charges}
    concentration: {type: number, minimum: 0, description: The charge for concentration risk}
    gross_premium: {type: number, minimum: 0, description: Of the past 12 months; for RBC 2}
    main_tier_1: {type: number, description: Without the other items}
    other_tier_1: {type: number, minimum: 0}
    main_tier_2: {type: number, minimum: 0, description: Without the other items}
    other_tier_2: {type: number, minimum: 0}
    common_equity: {type: number, description: The common equity within tier 1; for RBC 2}
    deductions:
      type: number
      minimum: 0
      description: >
        Goodwill, intangibles other than software, net deferred tax, encumbered assets, and
        holdings in subsidiaries and associates

  constants:
    insurance_multiple:
      source: &study RBC 1 as given by Phunprakorn (2014), Chulalongkorn University
      grade: single_source
      values:
        2011-09-01: 1.5
        2019-12-31: &carried_over {changes: {}, grade: unconfirmed, source: assumed for RBC 2}
    other_items_limit:
      description: As a share of the whole tier, those items included
      source: *study
      grade: single_source
      values: {2011-09-01: 15%, 2019-12-31: *carried_over}
    factor_by_car:
      type: bands
      source: *study
      grade: single_source
      values:
        2011-09-01:
          {below: 8%, 150%: 4%, 200%: 2.8%, 300%: 1.6%}
        2019-12-31: *carried_over
    factor_by_letters:
      type: lookup
      source: *study
      grade: single_source
      values:
        2011-09-01:
          {AAA: 1.6%, AA+: 2.8%, AA: 2.8%, AA-: 2.8%, A+: 4%, A: 4%, A-: 4%, BBB+: 8%, BBB: 8%,
           BBB-: 8%, BB+: 12%, BB: 12%, BB-: 12%, B+: 12%, B: 12%, B-: 12%, CCC+: 12%, CCC: 12%,
           CCC-: 12%, CC: 12%, C: 12%, D: 12%}
        2019-12-31: *carried_over
    factor_by_moodys:
      type: lookup
      source: *study
      grade: single_source
      values:
        2011-09-01:
          {Aaa: 1.6%, Aa1: 2.8%, Aa2: 2.8%, Aa3: 2.8%, A1: 4%, A2: 4%, A3: 4%, Baa1: 8%, Baa2: 8%,
           Baa3: 8%, Ba1: 12%, Ba2: 12%, Ba3: 12%, B1: 12%, B2: 12%, B3: 12%, Caa1: 12%,
           Caa2: 12%, Caa3: 12%, Ca: 12%, C: 12%}
        2019-12-31: *carried_over
    factor_by_am_best:
      type: lookup
      source: *study
      grade: single_source
      values:
        2011-09-01:
          {A++: 1.6%, A+: 2.8%, A: 4%, A-: 4%, B++: 8%, B+: 8%, B: 12%, B-: 12%, C++: 12%,
           C+: 12%, C: 12%, C-: 12%, D: 12%, E: 12%, F: 12%}
        2019-12-31: *carried_over
    asset_insurance_correlation: {source: RBC 2, grade: unconfirmed, values: {2019-12-31: 0.25}}
    operational_factor: {source: RBC 2, grade: unconfirmed, values: {2019-12-31: 1%}}
    least_common_equity:
      source: &draft The 2019 draft of RBC 2, as reported by the Bangkok Post
      grade: single_source
      values: {2019-12-31: 65%}
    least_tier_1: {source: *draft, grade: single_source, values: {2019-12-31: 80%}}
    supervisory_car:
      grade: unconfirmed
      values:
        2011-09-01: {value: 125%, source: RBC 1}
        2013-01-01:
          {value: 140%, source: "Mondaq, Insurance regulation in Thailand", grade: single_source}
        2019-12-31: {value: 120%, source: RBC 2}
        2022-01-01: {value: 140%, source: RBC 2}
    legal_car: {source: The legal minimum, grade: unconfirmed, values: {2011-09-01: 100%}}
    legal_capital: {source: The legal minimum, grade: unconfirmed, values: {2011-09-01: 30m}}

  formulas:
    insurance:
      source: *study
      grade: single_source
      value: >
        sum(liabilities.best_estimate * (1 + liabilities.adverse_deviation)
            * liabilities.adverse_deviation * insurance_multiple)
    credit_factor:
      source: *study
      grade: single_source
      value: >
        if(reinsurers.judged_by == 'car', lookup(factor_by_car, reinsurers.car),
           reinsurers.judged_by == 'moodys', lookup(factor_by_moodys, reinsurers.rating),
           reinsurers.judged_by == 'am_best', lookup(factor_by_am_best, reinsurers.rating),
           lookup(factor_by_letters, reinsurers.rating))
    credit:
      source: *study
      grade: single_source
      value: sum(credit_factor * reinsurers.exposure) + other_credit
    market_charge: sum(assets.exposure * assets.rate, assets.risk)
    market:
      source: *study
      grade: single_source
      value: >
        require(market_diversification <= sum(market_charge),
                'market_diversification cannot exceed the market charges',
                sum(market_charge) - market_diversification)
      minimum: 0
      parts: [market_charge]
    operational: {source: RBC 2, grade: unconfirmed, value: operational_factor * gross_premium}
    required:
      grade: unconfirmed
      values:
        2011-09-01: {source: RBC 1, value: insurance + credit + market + concentration}
        2019-12-31:
          source: RBC 2
          value: >
            sqrt((market + credit)^2 + insurance^2
                 + 2 * asset_insurance_correlation * (market + credit) * insurance)
            + concentration + operational
      parts: [insurance, credit, market, concentration, operational]
    tier_1:
      source: *study
      grade: single_source
      value: >
        main_tier_1
        + min(other_tier_1, max(0, main_tier_1) * other_items_limit / (1 - other_items_limit))
    other_tier_2_limit:
      source: >-
        Phunprakorn (2014) has 15% of tier 2, but an undated framework paper of the Office of
        Insurance Commission has 50% of tier 1, so the limit is in doubt
      grade: unconfirmed
      value: main_tier_2 * other_items_limit / (1 - other_items_limit)
    tier_2:
      source: *study
      grade: single_source
      value: >
        min(max(0, tier_1),
            main_tier_2 + if(other_tier_2 > 0, min(other_tier_2, other_tier_2_limit), 0))
    available:
      source: *study
      grade: single_source
      value: tier_1 + tier_2 - deductions
    car:
      source: Mondaq, Insurance regulation in Thailand
      grade: secondary
      value: available / required
    standing: >
      if(car < legal_car or available < legal_capital, 'below the legal minimum',
         car < supervisory_car, 'supervisory measures',
         'adequate')
    tiers:
      source: *draft
      grade: single_source
      values:
        2011-09-01: none
        2019-12-31: >
          if(common_equity < least_common_equity * required, 'too little common equity',
             tier_1 < least_tier_1 * required, 'too little tier 1',
             'adequate')
  capital: required
  percentages: [car]

  examples:
    - title: A made-up insurer with made-up rates, under RBC 1
      as_of: 2012-12-31
      inputs: &insurer
        liabilities: [{line: fire, best_estimate: 500m, adverse_deviation: 20%}]
        reinsurers:
          - {exposure: 100m, judged_by: car, car: 200%}
          - {exposure: 100m, judged_by: am_best, rating: A+}
          - {exposure: 100m, judged_by: fitch, rating: A+}
          - {exposure: 50m, judged_by: moodys, rating: Ba1}
        other_credit: 4.4m
        assets: [{risk: equity, exposure: 500m, rate: 16%}, {risk: property, exposure: 200m, rate: 15%}]
        market_diversification: 10m
        concentration: 0
        main_tier_1: 170m
        other_tier_1: 50m
        main_tier_2: 250m
        other_tier_2: 0
        deductions: 10m
      expect:
        {insurance: 180m, credit: 20m, market: 100m, required: 300m, tier_1: 200m, tier_2: 200m,
         available: 390m, car: 130%, standing: adequate}
    - title: The same, once the threshold has risen to 140%
      as_of: 2013-01-01
      inputs: *insurer
      expect: {standing: supervisory measures}
    - title: The same, under RBC 2
      as_of: 2022-12-31
      inputs: {<<: *insurer, gross_premium: 1bn, common_equity: 170m}
      expect: {required: 250m, car: 156%, standing: adequate, tiers: adequate}
