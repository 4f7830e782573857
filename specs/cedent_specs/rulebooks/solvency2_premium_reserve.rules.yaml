# Articles and annexes are those of Delegated Regulation (EU) 2015/35.
cedent: 1
title: Solvency II non-life premium and reserve risk
rulebook:
  inputs:
    volumes:
      type: table
      description: Volumes net of reinsurance, by segment and by region of Annex III
      source: Article 116
      columns:
        segment:
          type: choice
          choices:
            [motor_liability, motor_other, marine_aviation_transport, fire_property,
             general_liability, credit_suretyship, legal_expenses, assistance, miscellaneous,
             np_casualty, np_marine_aviation_transport, np_property]
        region: {type: text, default: all}
        premium_volume: {type: number, minimum: 0}
        reserve_volume: {type: number, minimum: 0}
        non_proportional_cover:
          type: choice
          choices: ["yes", "no"]
          optional: true
          description: Read from 30 January 2027, in the three segments whose factor is under 100%

  constants:
    premium_deviation:
      type: lookup
      source: Annex II
      grade: confirmed
      values:
        2016-01-01:
          motor_liability: 10%
          motor_other: 8%
          marine_aviation_transport: 15%
          fire_property: 8%
          general_liability: 14%
          credit_suretyship: 12%
          legal_expenses: 7%
          assistance: 9%
          miscellaneous: 13%
          np_casualty: 17%
          np_marine_aviation_transport: 17%
          np_property: 17%
        2020-01-01:
          source: Regulation 2019/981, Article 1(66)
          changes: {credit_suretyship: 19%, legal_expenses: 8.3%, assistance: 6.4%}
        2027-01-30: &unchanged
          {changes: {}, grade: confirmed, source: "Regulation 2026/269, points 131 to 148, leaves it unchanged"}
    reserve_deviation:
      type: lookup
      source: Annex II
      grade: confirmed
      values:
        2016-01-01:
          motor_liability: 9%
          motor_other: 8%
          marine_aviation_transport: 11%
          fire_property: 10%
          general_liability: 11%
          credit_suretyship: 19%
          legal_expenses: 12%
          assistance: 20%
          miscellaneous: 20%
          np_casualty: 20%
          np_marine_aviation_transport: 20%
          np_property: 20%
        2020-01-01:
          source: Regulation 2019/981, Article 1(66)
          changes: {credit_suretyship: 17.2%, legal_expenses: 5.5%, assistance: 22%}
        2027-01-30: *unchanged
    non_proportional_factor:
      type: lookup
      source: Article 117(3)
      grade: confirmed
      values:
        2016-01-01:
          motor_liability: 80%
          motor_other: 100%
          marine_aviation_transport: 100%
          fire_property: 80%
          general_liability: 80%
          credit_suretyship: 100%
          legal_expenses: 100%
          assistance: 100%
          miscellaneous: 100%
          np_casualty: 100%
          np_marine_aviation_transport: 100%
          np_property: 100%
    regions_count:
      description: Whether a segment gains from being spread over regions
      type: lookup
      source: Annex III
      grade: confirmed
      values:
        2016-01-01:
          motor_liability: "yes"
          motor_other: "yes"
          marine_aviation_transport: "yes"
          fire_property: "yes"
          general_liability: "yes"
          credit_suretyship: "no"
          legal_expenses: "yes"
          assistance: "yes"
          miscellaneous: "yes"
          np_casualty: "no"
          np_marine_aviation_transport: "no"
          np_property: "no"
        2027-01-30:
          changes: {np_property: "yes"}
          source: as amended in 2027, per the solvency2 package 0.5.0
          grade: single_source
    segment_correlation:
      type: correlation
      source: Annex IV
      grade: confirmed
      values:
        2016-01-01:
          motor_liability: [1, 0.5, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25, 0.25, 0.25]
          motor_other: [0.5, 1, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25]
          marine_aviation_transport: [0.5, 0.25, 1, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.25, 0.5, 0.25]
          fire_property: [0.25, 0.25, 0.25, 1, 0.25, 0.25, 0.25, 0.5, 0.5, 0.25, 0.5, 0.5]
          general_liability: [0.5, 0.25, 0.25, 0.25, 1, 0.5, 0.5, 0.25, 0.5, 0.5, 0.25, 0.25]
          credit_suretyship: [0.25, 0.25, 0.25, 0.25, 0.5, 1, 0.5, 0.25, 0.5, 0.5, 0.25, 0.25]
          legal_expenses: [0.5, 0.5, 0.25, 0.25, 0.5, 0.5, 1, 0.25, 0.5, 0.5, 0.25, 0.25]
          assistance: [0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1, 0.5, 0.25, 0.25, 0.5]
          miscellaneous: [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1, 0.25, 0.5, 0.25]
          np_casualty: [0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 1, 0.25, 0.25]
          np_marine_aviation_transport: [0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25, 0.5, 0.25, 1, 0.25]
          np_property: [0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 1]
        2027-01-30: *unchanged
    annex_iii_region:
      description: The 18 regions, by their names, shorter names and numbers
      type: lookup
      source: Annex III, paragraph 8
      grade: confirmed
      values: {2016-01-01: {file: regions.csv, column: region}}
    annex_iii_number:
      type: lookup
      source: Annex III, paragraph 8
      grade: confirmed
      values: {2016-01-01: {file: regions.csv, column: number}}
    multiple: {source: Article 115, grade: confirmed, values: {2016-01-01: 3}}

  formulas:
    premium:
      source: Article 116(3)
      grade: confirmed
      value: sum(volumes.premium_volume, volumes.segment)
    reserve:
      source: Article 116(6)
      grade: confirmed
      value: sum(volumes.reserve_volume, volumes.segment)
    regional_volume: >
      sum(volumes.premium_volume + volumes.reserve_volume, volumes.segment,
          lookup(annex_iii_region, volumes.region, otherwise = volumes.region))
    geographical_factor:
      description: A segment with the company's own deviation gains nothing from its regions
      source: Annex III
      grade: confirmed
      value: >
        if(premium + reserve > 0 and lookup(regions_count, each(volumes.segment)) == 'yes'
             and not (replaced(premium_sigma) or replaced(reserve_sigma)),
           warn(lookup(annex_iii_number, each(volumes.region, volumes.segment), otherwise = 0) > 0
                  or sum(volumes.premium_volume + volumes.reserve_volume,
                         volumes.segment, volumes.region) == 0
                  or count(regional_volume > 0, volumes.segment) < 2,
                'a name that is none of the 18 regions of Annex III earns their diversification, and the charge may be up to a third higher; write the regions, such as Western Europe',
                sum(regional_volume^2, volumes.segment) / (premium + reserve)^2),
           1)
    segment_volume:
      source: Article 116(2)
      grade: confirmed
      value: (premium + reserve) * (0.75 + 0.25 * geographical_factor)
    reinsurance_factor:
      source: Article 117(3)
      grade: confirmed
      values:
        2016-01-01: lookup(non_proportional_factor, each(volumes.segment))
        2027-01-30:
          source: Article 117 as amended in 2027, per the solvency2 package 0.5.0
          grade: single_source
          # A segment has the cover only if each of its rows says so.
          value: >
            largest(if(lookup(non_proportional_factor, volumes.segment) < 1
                         and volumes.non_proportional_cover == 'yes',
                       lookup(non_proportional_factor, volumes.segment), 1),
                    volumes.segment)
    premium_sigma:
      source: Article 117(3)
      grade: confirmed
      value: lookup(premium_deviation, each(volumes.segment)) * reinsurance_factor
    reserve_sigma:
      source: Annex II
      grade: confirmed
      value: lookup(reserve_deviation, each(volumes.segment))
    segment_sigma:
      source: Article 117(2)
      grade: confirmed
      value: >
        if(premium + reserve > 0,
           sqrt((premium_sigma * premium)^2 + premium_sigma * premium * reserve_sigma * reserve
                + (reserve_sigma * reserve)^2) / (premium + reserve),
           0)
    segment_charge:
      source: Article 115, for one segment alone
      grade: confirmed
      value: multiple * segment_sigma * segment_volume
    volume:
      source: Article 116(1)
      grade: confirmed
      value: sum(segment_volume)
    scr:
      description: Three times sigma times the volume
      source: Articles 115 and 117(1)
      grade: confirmed
      value: aggregate(segment_correlation, segment_charge)
    sigma:
      source: Article 117(1)
      grade: confirmed
      value: if(volume > 0, scr / (multiple * volume), 0)
  capital: scr
  percentages: [sigma, segment_sigma, premium_sigma, reserve_sigma]

  examples:
    - title: Five segments in three regions
      source: Sample data and results of Lloyd's year-end 2020 standard formula workbook
      as_of: 2020-12-31
      inputs:
        volumes: &three_regions
          - {segment: motor_liability, region: Western Europe, premium_volume: 6000, reserve_volume: 10000}
          - {segment: motor_liability, region: Eastern Europe, premium_volume: 6000, reserve_volume: 10000}
          - {segment: motor_liability, region: Southern Europe, premium_volume: 6000, reserve_volume: 0}
          - {segment: motor_other, region: Western Europe, premium_volume: 3000, reserve_volume: 5000}
          - {segment: motor_other, region: Eastern Europe, premium_volume: 3000, reserve_volume: 5000}
          - {segment: motor_other, region: Southern Europe, premium_volume: 3000, reserve_volume: 0}
          - {segment: fire_property, region: Western Europe, premium_volume: 20000, reserve_volume: 7000}
          - {segment: fire_property, region: Eastern Europe, premium_volume: 20000, reserve_volume: 7000}
          - {segment: fire_property, region: Southern Europe, premium_volume: 20000, reserve_volume: 7000}
          - {segment: general_liability, region: Western Europe, premium_volume: 2000, reserve_volume: 1000}
          - {segment: general_liability, region: Eastern Europe, premium_volume: 2000, reserve_volume: 1000}
          - {segment: general_liability, region: Southern Europe, premium_volume: 2000, reserve_volume: 0}
          - {segment: assistance, region: Western Europe, premium_volume: 1000, reserve_volume: 2000}
          - {segment: assistance, region: Eastern Europe, premium_volume: 1000, reserve_volume: 2000}
          - {segment: assistance, region: Southern Europe, premium_volume: 1000, reserve_volume: 0}
      expect: {volume: 128273.96616541354, sigma: 0.05313603495246532, scr: 20447.909848970303}
    - title: The same, segment by segment
      source: Sample data and results of Lloyd's year-end 2020 standard formula workbook
      as_of: 2020-12-31
      inputs: {volumes: *three_regions}
      tolerance: 0.0000005
      expect:
        geographical_factor:
          {motor_liability: 0.379501, fire_property: 0.333333, general_liability: 0.34375,
           assistance: 0.387755}
        segment_sigma:
          {motor_liability: 0.07399184, motor_other: 0.06931401, fire_property: 0.06441038,
           general_liability: 0.10060939, assistance: 0.14143752}
    - title: The same, before the amendment of 2020
      as_of: 2019-12-31
      inputs: {volumes: *three_regions}
      expect: {scr: 20405.567585}
    - title: Three segments in one region
      source: M. Kriele, tests of the package ValueOrientedRiskManagementInsurance.jl
      as_of: 2016-01-01
      inputs:
        volumes:
          - {segment: fire_property, premium_volume: 445, reserve_volume: 191.4324}
          - {segment: general_liability, premium_volume: 235, reserve_volume: 140.8277}
          - {segment: miscellaneous, premium_volume: 77, reserve_volume: 19.2507}
      tolerance: 0.005
      expect: {scr: 210.95}
    - title: A company's own deviation for one segment, which then gains nothing from its regions
      as_of: 2020-12-31
      inputs: {volumes: *three_regions}
      replace: {premium_sigma: {motor_liability: 5%}}
      expect:
        premium_sigma: {motor_liability: 5%, motor_other: 8%}
        geographical_factor: {motor_liability: 1, general_liability: 0.34375}
    - title: From 2027 the 80% needs cover, and non-proportional property gains from regions
      as_of: 2027-01-30
      inputs:
        volumes:
          - {segment: fire_property, region: Oceania, premium_volume: 100, reserve_volume: 0,
             non_proportional_cover: "no"}
          - {segment: motor_liability, region: Oceania, premium_volume: 100, reserve_volume: 0,
             non_proportional_cover: "yes"}
          - {segment: np_property, region: Oceania, premium_volume: 50, reserve_volume: 0}
          - {segment: np_property, region: Eastern Asia, premium_volume: 50, reserve_volume: 0}
      expect:
        segment_charge: {fire_property: 24, motor_liability: 24, np_property: 44.625}
