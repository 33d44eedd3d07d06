# Ma, Liu and Olshevsky (2021), arXiv:2109.04612. The New York and Bubar figures print no numbers,
# so the chapter tests what their captions claim. A tolerance is half a unit of the last printed
# digit, unless a comment says otherwise.
stand_ins: true
claims:
  convex:
    claim: The doses that make an epidemic shrink fastest solve a convex problem.
    exhibits: [table_s3]
    expect: holds
  beats_simple_splits:
    claim: In New York this policy leaves fewer cases and deaths than a split by population or past cases.
    exhibits: [fig_1, fig_s1, fig_s2, fig_s9]
    expect: holds_if
  in_every_setting:
    claim: It keeps that lead whatever the supply, the delivery interval and the reproduction number Rt.
    exhibits: [fig_s12, fig_s13, fig_s14]
    expect: open
  none_downstate:
    claim: When vaccine is scarce, it gives New York City and Long Island nothing.
    exhibits: [fig_2, fig_s3]
    expect: holds_if
  young_first:
    claim: Serving ages 20 to 44 first is best for New York's deaths as well as its cases.
    exhibits: [text_young_first]
    expect: holds_if
  window:
    claim: In Bubar et al.'s model of the US, serving the young first saves the most lives when the reproduction number R0 is a little above 1.
    exhibits: [text_window, fig_4, fig_5]
    expect: holds_if
exhibits:
  fig_1: {title: "New York by age, scarce supply", expect: agrees}
  fig_2: {title: "Maps of doses, with ages, scarce supply", expect: agrees}
  fig_3: {title: Doses by age as the supply grows, expect: agrees}
  fig_4: {title: "Bubar's model at R0 = 1.15", expect: agrees}
  fig_5: {title: "Bubar's model, unlimited supply, R0 = 1.05, 1.15 and 1.25", expect: agrees}
  text_end: {title: The claim that the epidemic ends near 50% coverage, expect: agrees}
  text_window:
    title: When the young first saves more lives
    expect: {source: agrees, embedded: unavailable}
  text_young_first:
    title: Ages 20-44 first minimises deaths in New York
    expect: differs
    cause: overstated
    changes: young_first
  example_si3:
    title: The mixing matrix of two towns and two ages
    expect: matches
    numbers:
      matrix:
        title: Nine times the matrix A'
        columns: [1a, 1b, 2a, 2b]
        rows:
          1a: [40, 1, 20, 2]
          1b: [4, 2, 2, 4]
          2a: [16, 0.4, 35, 3.5]
          2b: [1.6, 0.8, 3.5, 7]
        absolute: 1.0e-9  # the printed values are exact
        format: ".1f"
  text_rates:
    title: Rates of onset, recovery and death (SI 4)
    expect: matches
    numbers:
      overall:
        title: Without ages
        values: {fatality: 0.0242, epsilon: 0.0469, r_a: 0.153, kappa: 0.0165, r_s: 0.1436}
        absolute: {fatality: 5.0e-5, epsilon: 5.0e-5, r_a: 5.0e-4, kappa: 5.0e-5, r_s: 5.0e-5}
        format: ".4f"
      kappa:
        title: Death rate kappa by age, per day
        values: {0-4: 4.7e-6, 5-19: 1.8e-5, 20-29: 7.5e-5, 30-44: 3.6e-4, 45-64: 0.0033, 65+: 0.0565}
        absolute: {0-4: 5.0e-8, 5-19: 5.0e-7, 20-29: 5.0e-7, 30-44: 5.0e-6, 45-64: 5.0e-5, 65+: 5.0e-5}
        format: ".3g"
      r_s:
        title: Recovery rate r_s by age, per day
        values: {0-4: 0.1601, 5-19: 0.1600, 20-29: 0.1600, 30-44: 0.1597, 45-64: 0.1568, 65+: 0.1035}
        absolute: 5.0e-5
        format: ".4f"
  fig_s1: {title: "New York without ages, scarce supply", expect: agrees}
  fig_s2: {title: "New York without ages, unlimited supply", expect: agrees}
  fig_s3: {title: "Maps of doses, without ages, scarce supply", expect: agrees}
  fig_s4: {title: "Maps of doses, without ages, unlimited supply", expect: agrees}
  fig_s5:
    title: Time at home and susceptibility by county
    kind: unavailable
    expect: unavailable
    note: >-
      Panel a needs SafeGraph's home-dwell times, of which we have no copy; our assumed values are
      drawn in its place. Panel b is recomputed from cases.
  fig_s6: {title: "Outcomes against supply, without ages", expect: agrees}
  fig_s7: {title: "Outcomes against the delivery interval, without ages", expect: agrees}
  fig_s8: {title: "Outcomes against Rt, without ages", expect: agrees}
  fig_s9: {title: "New York by age, unlimited supply", expect: agrees}
  fig_s10: {title: Contacts and transmission between ages, kind: redrawn, expect: redrawn}
  fig_s11: {title: "Maps of doses, with ages, unlimited supply", expect: agrees}
  fig_s12: {title: "Outcomes against supply, with ages", expect: agrees}
  fig_s13: {title: "Outcomes against the delivery interval, with ages", expect: agrees}
  fig_s14:
    title: "Outcomes against Rt, with ages"
    expect: differs
    cause: unstated
    changes: in_every_setting
    note: >-
      The spectral policy narrowly loses on deaths at Rt = 2. The cause may be ours, since we assume
      the times at home. Having seen this, we added 100 minutes downstate, and it then wins.
  fig_s15: {title: "Bubar's model at R0 = 1.05", expect: agrees}
  fig_s16: {title: "Bubar's model at R0 = 1.25", expect: agrees}
  fig_s17:
    title: "Bubar's model, unlimited supply, R0 = 1.0, 1.1 and 1.2"
    expect: {source: agrees, embedded: unavailable}
    note:
      embedded: >-
        On Bubar et al.'s own contact matrix, 60+ first narrowly has the fewest deaths at R0 = 1,
        as the paper says. Our fitted matrix is not accurate enough to keep so small a lead.
  fig_s18: {title: "Bubar's model, unlimited supply, R0 = 1.3 and 1.35", expect: agrees}
  fig_s19:
    title: "Two towns: time at home, susceptibility and population"
    expect: differs
    cause: unstated
    note: >-
      The paper finds no dependence on population. If the budget is 10% of residents, as in the
      rest of SI 5, it grows with town 1 and coverage moves (panel c). If it stays at 400 doses, a
      reading that we tried afterwards, coverage is flat. Either way the paper's point stands: size
      alone earns no more per head (Table S3).
  table_s1:
    title: Infectious periods in six sources
    kind: redrawn
    expect: redrawn
    note: >-
      The paper gives the medians as 5.0025 and 6.2475 days. We keep its values, because its
      printed rates follow from them.
  table_s2:
    title: Death rates by age
    expect: differs
    cause: misprint
    note: >-
      The table's rates are higher than those that the paper derives in SI 4.2, which we use. We
      could not find where they come from. Death rates affect neither transmission nor the spectral
      doses.
    numbers:
      kappa:
        title: Death rate kappa by age, per day
        values: {0-4: 0.0002, 5-19: 0.00018, 20-29: 0.00036, 30-44: 0.0018, 45-64: 0.0094, 65+: 0.0945}
        absolute: {0-4: 5.0e-5, 5-19: 5.0e-6, 20-29: 5.0e-6, 30-44: 5.0e-5, 45-64: 5.0e-5, 65+: 5.0e-5}
        format: ".3g"
  table_s3:
    title: Best coverage of two towns in four cases
    expect: matches
    numbers:
      coverage:
        title: Doses per resident
        columns: [town 1, town 2]
        rows:
          case 1: [0.1, 0.0998]
          case 2: [0, 0.2]
          case 3: [0, 0.2]
          case 4: [0.0923, 0.8744]
        absolute: 0.0005  # the optimum is flat, so solvers disagree in the fourth decimal
        format: ".4f"
