cedent: 1
title: Solvency II as a whole, from the modules to the cover of the SCR and the MCR
rulebook:
  amends: {name: solvency2_scr}
  modules:
    minimum: {name: solvency2_mcr}
    own_funds: {name: solvency2_own_funds}

  formulas:
    minimum.scr: scr
    mcr: minimum.mcr
    own_funds.scr: scr
    own_funds.mcr: mcr
    scr_ratio: own_funds.scr_ratio
    mcr_ratio: own_funds.mcr_ratio
  percentages: [scr_ratio, mcr_ratio]

  examples:
    - title: A non-life insurer in millions of euros, whose MCR is a quarter of its SCR
      as_of: 2024-12-31
      inputs:
        non_life:
          premium_reserve.volumes: [{segment: motor_other, premium_volume: 400, reserve_volume: 0}]
          catastrophe: 0
          lapse: 28
        health: 0
        intangible_assets: 0
        adjustment: -12
        minimum:
          segments: [{segment: motor_other, provisions: 0, written_premium: 300}]
          undertaking: non_life
          euro: 0.000001
        own_funds:
          {unrestricted_tier_1: 120, restricted_tier_1: 0, basic_tier_2: 60, ancillary_tier_2: 0,
           tier_3: 0}
      replace:
        {market.scr: 0, default.scr: 0, life.scr: 0, operational.scr: 12, minimum.linear_life: 0}
      expect: {bscr: 100, scr: 100, mcr: 25, scr_ratio: 170%, mcr_ratio: 500%}
