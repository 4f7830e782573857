# Articles and annexes are those of Delegated Regulation (EU) 2015/35.
# The Directive is 2009/138/EC.
cedent: 1
title: Solvency II limits on own funds, and the cover of the SCR and the MCR
rulebook:
  inputs:
    scr: {type: number, minimum: 0}
    mcr: {type: number, minimum: 0}
    unrestricted_tier_1: {type: number}
    restricted_tier_1: {type: number, minimum: 0}
    basic_tier_2: {type: number, minimum: 0}
    ancillary_tier_2: {type: number, minimum: 0}
    tier_3: {type: number, minimum: 0}

  # The limits on the lower tiers leave tier 1 to cover at least 50% of the SCR and 80% of the MCR.
  constants:
    restricted_limit:
      source: Article 82(3)
      grade: confirmed
      values:
        2016-01-01: 20%
        2027-01-30: &unchanged
          {changes: {}, grade: single_source, source: "unchanged in 2027, per the solvency2 package 0.5.0"}
    tier_3_limit:
      source: Article 82(1)
      grade: confirmed
      values: {2016-01-01: 15%, 2027-01-30: *unchanged}
    lower_tiers_limit:
      source: Article 82(1)
      grade: confirmed
      values: {2016-01-01: 50%, 2027-01-30: *unchanged}
    mcr_tier_2_limit:
      source: Article 82(2)
      grade: confirmed
      values: {2016-01-01: 20%, 2027-01-30: *unchanged}
    excess_counted:
      description: Restricted tier 1 above its limit counts as tier 2
      source: EIOPA's Guidelines on classification of own funds, paragraph 1.76
      grade: confirmed
      values: {2016-01-01: 100%}

  formulas:
    eligible_restricted:
      source: Article 82(3)
      grade: confirmed
      value: >
        min(restricted_tier_1,
            max(0, unrestricted_tier_1) * restricted_limit / (1 - restricted_limit))
    tier_1: unrestricted_tier_1 + eligible_restricted
    tier_2: >
      basic_tier_2 + if(restricted_tier_1 > eligible_restricted,
                        excess_counted * (restricted_tier_1 - eligible_restricted), 0)
    eligible_for_scr:
      source: Article 82(1)
      grade: confirmed
      value: >
        tier_1 + min(tier_2 + ancillary_tier_2 + min(tier_3, tier_3_limit * scr),
                     lower_tiers_limit * scr)
    eligible_for_mcr:
      source: Article 82(2); Directive, Article 98(4)
      grade: confirmed
      value: tier_1 + min(tier_2, mcr_tier_2_limit * mcr)
    scr_ratio: eligible_for_scr / scr
    mcr_ratio: eligible_for_mcr / mcr
  percentages: [scr_ratio, mcr_ratio]

  examples:
    - title: Tier 3 stops at 15% of the SCR, and tier 2 at 20% of the MCR
      as_of: 2020-12-31
      inputs:
        {scr: 100, mcr: 40, unrestricted_tier_1: 90, restricted_tier_1: 10, basic_tier_2: 20,
         ancillary_tier_2: 5, tier_3: 30}
      expect: {eligible_for_scr: 140, scr_ratio: 140%, eligible_for_mcr: 108, mcr_ratio: 270%}
    - title: Restricted tier 1 stops at a fifth of tier 1, and the lower tiers at half the SCR
      as_of: 2027-01-30
      inputs:
        {scr: 100, mcr: 40, unrestricted_tier_1: 80, restricted_tier_1: 50, basic_tier_2: 15,
         ancillary_tier_2: 0, tier_3: 10}
      expect: {tier_1: 100, tier_2: 45, scr_ratio: 150%}
