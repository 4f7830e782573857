# Sections are those of the QIS5 technical specifications of 5 July 2010. Nothing here has been
# checked against them.
cedent: 1
title: QIS5 non-life premium and reserve risk, in the lognormal form (unconfirmed)
rulebook:
  inputs:
    volumes:
      type: table
      description: Volumes net of reinsurance, by line and region
      columns:
        segment:
          type: choice
          choices:
            [motor_liability, motor_other, marine_aviation_transport, fire_property,
             general_liability, credit_suretyship, legal_expenses, assistance, miscellaneous,
             np_property, np_casualty, np_marine_aviation_transport]
        region: {type: text, default: all}
        premium_volume: {type: number, minimum: 0}
        reserve_volume: {type: number, minimum: 0}
        non_proportional_factor:
          type: number
          minimum: 0
          default: 1
          description: The company's own factor on the premium deviation

  constants:
    premium_deviation:
      type: lookup
      source: SCR.9
      grade: unconfirmed
      values:
        2010-07-05:
          motor_liability: 10%
          motor_other: 7%
          marine_aviation_transport: 17%
          fire_property: 10%
          general_liability: 15%
          credit_suretyship: 21.5%
          legal_expenses: 6.5%
          assistance: 5%
          miscellaneous: 13%
          np_property: 17.5%
          np_casualty: 17%
          np_marine_aviation_transport: 16%
    reserve_deviation:
      type: lookup
      source: SCR.9
      grade: unconfirmed
      values:
        2010-07-05:
          motor_liability: 9.5%
          motor_other: 10%
          marine_aviation_transport: 14%
          fire_property: 11%
          general_liability: 11%
          credit_suretyship: 19%
          legal_expenses: 9%
          assistance: 11%
          miscellaneous: 15%
          np_property: 20%
          np_casualty: 20%
          np_marine_aviation_transport: 20%
    segment_correlation:
      type: correlation
      source: SCR.9
      grade: unconfirmed
      values:
        2010-07-05:
          motor_liability: [1, 0.5, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25, 0.25, 0.25]
          motor_other: [0.5, 1, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25]
          marine_aviation_transport: [0.5, 0.25, 1, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0.5]
          fire_property: [0.25, 0.25, 0.25, 1, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.5]
          general_liability: [0.5, 0.25, 0.25, 0.25, 1, 0.5, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25]
          credit_suretyship: [0.25, 0.25, 0.25, 0.25, 0.5, 1, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25]
          legal_expenses: [0.5, 0.5, 0.25, 0.25, 0.5, 0.5, 1, 0.25, 0.5, 0.25, 0.5, 0.25]
          assistance: [0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1, 0.5, 0.5, 0.25, 0.25]
          miscellaneous: [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1, 0.25, 0.25, 0.5]
          np_property: [0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 0.5, 0.25, 1, 0.25, 0.25]
          np_casualty: [0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1, 0.25]
          np_marine_aviation_transport: [0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 1]
    premium_reserve_correlation: {source: SCR.9, grade: unconfirmed, values: {2010-07-05: 0.5}}
    confidence: {source: SCR.9, grade: unconfirmed, values: {2010-07-05: 99.5%}}

  formulas:
    premium: sum(volumes.premium_volume, volumes.segment)
    reserve: sum(volumes.reserve_volume, volumes.segment)
    geographical_factor:
      source: SCR.9
      grade: unconfirmed
      value: >
        if(premium + reserve > 0,
           sum(sum(volumes.premium_volume + volumes.reserve_volume,
                   volumes.segment, volumes.region)^2, volumes.segment) / (premium + reserve)^2,
           1)
    segment_volume:
      source: SCR.9
      grade: unconfirmed
      value: (premium + reserve) * (0.75 + 0.25 * geographical_factor)
    premium_risk:
      source: SCR.9
      grade: unconfirmed
      value: >
        lookup(premium_deviation, each(volumes.segment))
        * sum(volumes.premium_volume
              * require(volumes.non_proportional_factor == 1
                          or not (volumes.segment == 'np_property'
                                  or volumes.segment == 'np_casualty'
                                  or volumes.segment == 'np_marine_aviation_transport'),
                        'write 1 as the factor of a non-proportional line',
                        volumes.non_proportional_factor),
              volumes.segment)
    reserve_risk:
      source: SCR.9
      grade: unconfirmed
      value: lookup(reserve_deviation, each(volumes.segment)) * reserve
    segment_sigma:
      source: SCR.9
      grade: unconfirmed
      value: >
        if(premium + reserve > 0,
           sqrt(premium_risk^2 + 2 * premium_reserve_correlation * premium_risk * reserve_risk
                + reserve_risk^2) / (premium + reserve),
           0)
    segment_charge:
      source: SCR.9, for one line alone
      grade: unconfirmed
      value: >
        segment_volume * (exp(normal_quantile(confidence) * sqrt(log(1 + segment_sigma^2)))
                          / sqrt(1 + segment_sigma^2) - 1)
    volume: sum(segment_volume)
    sigma:
      source: SCR.9
      grade: unconfirmed
      value: >
        if(volume > 0, aggregate(segment_correlation, segment_sigma * segment_volume) / volume, 0)
    scr:
      minimum: 0
      source: SCR.9
      grade: unconfirmed
      value: >
        volume * (exp(normal_quantile(confidence) * sqrt(log(1 + sigma^2))) / sqrt(1 + sigma^2) - 1)
      parts: [segment_charge]
  capital: scr
  percentages: [sigma, segment_sigma]

  examples:
    - title: A deviation of 10% needs a little under three deviations
      as_of: 2010-12-31
      inputs:
        volumes: [{segment: fire_property, premium_volume: 1000, reserve_volume: 0}]
      expect: {sigma: 10%, scr: 286.55393077}
    - title: Two lines, one with cover and one in two regions
      as_of: 2010-12-31
      inputs:
        volumes:
          - {segment: motor_liability, region: A, premium_volume: 1000, reserve_volume: 500,
             non_proportional_factor: 80%}
          - {segment: fire_property, region: A, premium_volume: 200, reserve_volume: 0,
             non_proportional_factor: 1}
          - {segment: fire_property, region: B, premium_volume: 200, reserve_volume: 0,
             non_proportional_factor: 1}
      expect: {volume: 1850, sigma: 0.067587851010, scr: 346.36389426}
