cedent: 1
title: Own funds over the charge for premium and reserve risk
rulebook:
  amends: {name: solvency2_premium_reserve}
  inputs:
    own_funds: {type: number}
  formulas:
    cover: own_funds / scr
  percentages: [cover]
  examples:
    - as_of: 2020-01-01
      inputs:
        volumes: [{segment: motor_other, premium_volume: 100, reserve_volume: 0}]
        own_funds: 36
      expect: {scr: 24, cover: 150%}
