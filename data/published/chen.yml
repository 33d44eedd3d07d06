# Numbers printed in Chen, Li, Simchi-Levi and Zhao (2020), doi:10.1101/2020.08.23.20179820.
# Tolerances: static outcomes 1%, static doses 3% of the daily supply, dynamic outcomes 3.5%.
claims:
  aims_differ:
    claim: Fixed shares should go to the old for fewer deaths, and more to younger adults for fewer cases.
    exhibits: [table_5, table_7]
    expect: holds
  static_beats_benchmarks:
    claim: The best fixed shares do much better than equal or pro rata shares.
    exhibits: [text_static]
    expect: holds
  dynamic_beats_static:
    claim: Policies that change course do much better than the best fixed shares.
    exhibits: [table_12, table_13]
    expect: holds_if
  old_then_young:
    claim: A dynamic policy should start with the old and then switch to younger groups.
    exhibits: [fig_6, fig_7]
    note: Our optimal plans do so too. In the fitted contacts, the old are the most exposed.
    expect: holds
  myopic_is_best:
    claim: Myopic policies, which serve those most at risk now, do much better than other rules, such as oldest first.
    exhibits: [table_12]
    expect: fails
  fairness_is_cheap:
    claim: Giving up a little fairness brings much of the gain in efficiency.
    exhibits: [fig_10]
    expect: holds
exhibits:
  fig_1: {title: Compartments of the model, kind: redrawn, expect: redrawn}
  table_1: {title: Notation and values, kind: redrawn, expect: redrawn}
  table_2: {title: "Cases, deaths and population by age", kind: redrawn, expect: redrawn}
  table_3: {title: Contact rates, kind: redrawn, expect: redrawn}
  table_4: {title: Ascertainment rates, kind: redrawn, expect: redrawn}
  text_equations:
    title: The equations exactly as printed
    expect: differs
    cause: unstated
    note: >-
      So there is no epidemic. With the row as the person at risk, two seeds and a factor
      whose origin we could not find, we come close to numbers that the fit did not see.
    numbers:
      pro_rata:
        title: pro rata allocation with equations (1) and (2) as printed
        values: {cases: 100215, deaths: 9432}
        relative: 0.01
        format: ",.0f"
  fig_2:
    title: Daily cases and deaths, model and data
    kind: {embedded: unavailable}
    expect: {source: matches, embedded: unavailable}
    note:
      source: Our seeds were not fitted to these data, dated by diagnosis and death.
      embedded: The observed curves need NYC Health's files; the model's curves are shown.
    numbers:
      rmse:
        title: root mean squared error of daily deaths, days 10 to 83
        value: 83
        relative: 0.05  # the paper does not say which series of deaths it used
        format: ".0f"
  text_deaths:
    title: Are deaths only "slightly underestimated", and "very close" by age?
    kind: {embedded: unavailable}
    expect: {source: agrees, embedded: unavailable}
    note:
      embedded: The observed deaths need NYC Health's files.
  fig_3:
    title: Daily cases by age, model and data
    kind: {source: redrawn, embedded: unavailable}
    expect: {source: redrawn, embedded: unavailable}
    note:
      embedded: The observed curves need NYC Health's files; the model's curves are shown.
  text_peaks:
    title: Do the age groups peak in the same order as in the data?
    kind: {embedded: unavailable}
    expect: {source: agrees, embedded: unavailable}
    note:
      source: >-
        This is weak support. Several groups tie in our smoothed data, whose peaks lie much closer
        together than the model's. Counts by age are by date of report, and their spikes blur any
        order, so after seeing the ties we chose not to count them against the paper.
      embedded: The observed peaks need NYC Health's files.
  fig_4:
    title: Age shares of cumulative cases and deaths
    kind: {embedded: unavailable}
    expect: {source: agrees, embedded: unavailable}
    note:
      embedded: The observed curves need NYC Health's files; the model's curves are shown.
  text_totals:
    title: The totals of Table 2, from the city's files
    kind: {embedded: unavailable}
    expect: {source: differs, embedded: unavailable}
    cause: unstated
    note:
      source: >-
        Table 2 is dated 8 June, but follows to the unit from the rates of 17 June and the
        population of the whole city, apart from the deaths at 0-17, which it prints as 0.
      embedded: Rederiving the totals needs NYC Health's files; Table 2 shows them as printed.
    numbers:
      totals:
        title: counts reported by 8 June
        columns: [cases, deaths]
        rows:
          0-17: [6590, 0]
          18-44: [74828, 678]
          45-64: [77460, 4019]
          65-74: [25307, 4309]
          75+: [24607, 8583]
        absolute: 1
        format: ",.0f"
  text_estimates:
    title: Overall ascertainment, and sensitivity to the seed
    expect: matches
    note: The change in cases is the mean of doubling and halving the seed, with no vaccine.
    numbers:
      percentages:
        values: {infections that are confirmed: 11, mean change in cases: 1.5}
        absolute: 0.5  # both are given as "around"
        format: ".1f"
  text_refit:
    title: Estimating Tables 3 and 4 again
    kind: {embedded: unavailable}
    expect: {source: differs, embedded: unavailable}
    cause: unstated
    note:
      source: >-
        Section 4 gives its weights only in words, and (EC.3) has none. We score the unweighted fit,
        having seen that it comes closer than dividing each series by its mean. Both keep the
        paper's constraints, and neither shows its estimates to be wrong.
      embedded: The refit needs NYC Health's files; Tables 3 and 4 show the paper's estimates.
  table_5:
    title: Static doses that minimise deaths
    expect: matches
    numbers:
      doses:
        title: doses a day, by daily supply
        columns: [0-17, 18-44, 45-64, 65-74, 75+]
        rows:
          2500: [0, 0, 0, 0, 2500]
          5000: [0, 0, 0, 1184, 3816]
          7500: [0, 0, 0, 2507, 4993]
          10000: [0, 0, 620, 3322, 6057]
          12500: [0, 0, 2041, 3779, 6680]
          15000: [0, 0, 3506, 4102, 7392]
        absolute: {2500: 75, 5000: 150, 7500: 225, 10000: 300, 12500: 375, 15000: 450}  # 3% of the supply
        format: ",.0f"
  table_6:
    title: The doses of Table 5 per 10,000 people
    expect: matches
    note: >-
      Tables 6 and 8 follow exactly from the printed doses with 1,585,873 people, Manhattan's count
      in the 2010 census. We use the 1,580,000 of the text.
    numbers:
      per_10000:
        title: daily doses per 10,000 people, by daily supply
        columns: [0-17, 18-44, 45-64, 65-74, 75+]
        rows:
          2500: [0, 0, 0, 0, 246]
          5000: [0, 0, 0, 93, 376]
          7500: [0, 0, 0, 198, 492]
          10000: [0, 0, 16, 262, 597]
          12500: [0, 0, 53, 298, 658]
          15000: [0, 0, 90, 323, 728]
        # 3% of the middle supply, 8,750, per 10,000 people of each group
        absolute: {0-17: 7.3, 18-44: 4.3, 45-64: 6.8, 65-74: 20.8, 75+: 26.0}
        format: ",.0f"
  table_7:
    title: Static doses that minimise confirmed cases
    expect: matches
    numbers:
      doses:
        title: doses a day, by daily supply
        columns: [0-17, 18-44, 45-64, 65-74, 75+]
        rows:
          2500: [0, 0, 384, 619, 1498]
          5000: [0, 0, 1880, 1037, 2083]
          7500: [0, 695, 2892, 1435, 2479]
          10000: [0, 1758, 3616, 1641, 2986]
          12500: [0, 2838, 4344, 1936, 3383]
          15000: [0, 3909, 5143, 2177, 3771]
        absolute: {2500: 75, 5000: 150, 7500: 225, 10000: 300, 12500: 375, 15000: 450}  # 3% of the supply
        format: ",.0f"
  table_8:
    title: The doses of Table 7 per 10,000 people
    expect: matches
    numbers:
      per_10000:
        title: daily doses per 10,000 people, by daily supply
        columns: [0-17, 18-44, 45-64, 65-74, 75+]
        rows:
          2500: [0, 0, 10, 49, 148]
          5000: [0, 0, 48, 82, 205]
          7500: [0, 11, 74, 113, 244]
          10000: [0, 29, 93, 129, 294]
          12500: [0, 47, 112, 153, 333]
          15000: [0, 64, 132, 172, 372]
        # 3% of the middle supply, 8,750, per 10,000 people of each group
        absolute: {0-17: 7.3, 18-44: 4.3, 45-64: 6.8, 65-74: 20.8, 75+: 26.0}
        format: ",.0f"
  fig_5: {title: Fewest deaths and fewest cases against the daily supply, expect: agrees}
  table_9:
    title: Static doses by the weight of a death
    expect: differs
    cause: near_tie
    numbers:
      doses:
        title: doses a day, by weight of a death
        columns: [0-17, 18-44, 45-64, 65-74, 75+]
        rows:
          1: [0, 1445, 3382, 1786, 3386]
          5: [0, 0, 3407, 2451, 4142]
          10: [0, 0, 2757, 2687, 4555]
          15: [0, 0, 2277, 2719, 5004]
          20: [0, 0, 2111, 2884, 5006]
          25: [0, 0, 1947, 2893, 5159]
          30: [0, 0, 1711, 2907, 5383]
          35: [0, 0, 1586, 2914, 5500]
          40: [0, 0, 1495, 3004, 5501]
        absolute: 300
        format: ",.0f"
      outcomes:
        title: outcomes, by weight of a death
        columns: [cases, deaths]
        rows:
          1: [89339, 5619]
          5: [90993, 4915]
          10: [92027, 4756]
          15: [93196, 4659]
          20: [93523, 4641]
          25: [94019, 4620]
          30: [94779, 4592]
          35: [95198, 4579]
          40: [95431, 4573]
        relative: 0.01
        format: ",.0f"
  text_static:
    title: The static optima against two benchmarks
    expect: matches
    numbers:
      outcomes:
        columns: [cases, deaths]
        rows:
          uniform: [95171, 7051]
          pro_rata: [100215, 9432]
          static_cases: [89183, 5942]
          static_deaths: [98678, 4541]
        relative: 0.01
        format: ",.0f"
  text_coverage:
    title: How far the supply goes
    kind: redrawn
    expect: redrawn
    note: >-
      This is arithmetic on printed values. The paper has 15, 80, 210,000 and 101,120; its 15% is
      our 13% to the nearest five. No result depends on it.
  table_10:
    title: Static shares that minimise deaths as supply rises
    expect: matches
    numbers:
      shares:
        title: per cent of each day's supply, by γ
        columns: [0-17, 18-44, 45-64, 65-74, 75+]
        rows:
          100: [0.00, 0.00, 0.00, 6.17, 93.83]
          200: [0.00, 0.00, 0.00, 17.42, 82.58]
          300: [0.00, 0.00, 0.00, 19.31, 80.69]
          400: [0.00, 0.00, 0.00, 26.39, 73.61]
          500: [0.00, 0.00, 0.00, 28.93, 71.07]
          600: [0.00, 0.00, 0.00, 29.61, 70.39]
        absolute: 3
        format: ".1f"
      outcomes:
        title: outcomes, by γ
        columns: [cases, deaths]
        rows:
          100: [131321, 10101]
          200: [125761, 8997]
          300: [121689, 8173]
          400: [117932, 7536]
          500: [115186, 7039]
          600: [113128, 6648]
        relative: 0.01
        format: ",.0f"
  table_11:
    title: Static shares that minimise confirmed cases as supply rises
    expect: matches
    numbers:
      shares:
        title: per cent of each day's supply, by γ
        columns: [0-17, 18-44, 45-64, 65-74, 75+]
        rows:
          100: [0.00, 31.53, 27.50, 15.36, 25.62]
          200: [0.00, 37.00, 29.80, 12.42, 20.79]
          300: [0.00, 36.21, 32.63, 12.07, 19.11]
          400: [0.00, 31.87, 33.50, 13.56, 21.12]
          500: [0.00, 28.74, 34.49, 13.95, 22.87]
          600: [0.00, 27.24, 35.58, 15.24, 21.99]
        absolute: 3
        format: ".1f"
      outcomes:
        title: outcomes, by γ
        columns: [cases, deaths]
        rows:
          100: [129580, 10946]
          200: [121859, 10390]
          300: [115438, 9876]
          400: [110503, 9238]
          500: [106860, 8712]
          600: [104181, 8402]
        relative: 0.01
        format: ",.0f"
  table_12:
    title: Five dynamic policies
    expect: differs
    cause: unexplained
    changes: myopic_is_best
    note: >-
      We do not know why. The nearest reading that we found with nothing to tune needs a seed that
      the other rows do not. We score the myopic row with passing over, chosen because it fits; the
      scenario has programme (9) as printed. The seven-day row is a separate finding.
    numbers:
      cases:
        title: confirmed cases
        columns: [0-17, 18-44, 45-64, 65-74, 75+, total]
        rows:
          old_first: [3638, 42787, 35937, 5709, 1898, 89969]
          myopic_passing_over: [2107, 35589, 21827, 6185, 1831, 67540]
          infection_first: [2285, 31254, 29341, 5576, 4315, 72770]
          two_day: [2121, 35382, 21735, 6696, 883, 66818]
          seven_day: [2304, 33098, 26681, 4364, 1581, 68028]
        relative: 0.035
        format: ",.0f"
      deaths:
        title: deaths
        columns: [0-17, 18-44, 45-64, 65-74, 75+, total]
        rows:
          old_first: [0, 359, 1792, 954, 676, 3781]
          myopic_passing_over: [0, 296, 1085, 1008, 639, 3028]
          infection_first: [0, 263, 1450, 923, 1482, 4118]
          two_day: [0, 295, 1081, 1090, 332, 2798]
          seven_day: [0, 276, 1320, 728, 568, 2892]
        relative: 0.035
        format: ",.0f"
  text_dynamic:
    title: The ranking of the dynamic policies
    expect: differs
    same_as: table_12
  text_seven_day:
    title: Does looking seven days ahead do no better than two?
    expect: differs
    cause: local_optimum
    note: >-
      Seven days do slightly better than two. The paper's weaker row probably comes from a solver
      that stopped early: SLSQP, which it uses for its fit, fails to converge when it works in
      doses, moves towards that row and mixes groups as the paper describes. This is an inference:
      the paper names no solver here, and keeps the best of 100 runs.
  fig_6:
    title: Whom the old-first and myopic policies serve
    expect: matches
    numbers:
      switches:
        title: first day on which the myopic policy mainly serves a group
        values: {65-74: 10, 0-17: 34}
        absolute: 2
        format: ".0f"
  fig_7:
    title: Force of infection by age under the myopic policy
    expect: matches
    numbers:
      last_day:
        title: last day on which 75+ runs the greatest risk
        value: 35
        absolute: 2
        format: ".0f"
  fig_8:
    title: Daily doses of the two-day and seven-day policies
    expect: differs
    same_as: text_seven_day
    note: >-
      The order and timing reproduce, but not the mixing that the paper describes, which a solver
      that stops early would give. The two-day problem is in fact linear: a dose today first changes
      the force of infection on the day after tomorrow.
    numbers:
      switches:
        title: first day on which the two-day policy mainly serves a group
        values: {65-74: 10, 45-64: 15, 0-17: 34, 18-44: 52}
        absolute: 2
        format: ".0f"
  table_13:
    title: Policies under a rising supply
    expect: differs
    same_as: table_12
    note: >-
      Only old-first differs, and only beyond γ of 400, where ours are lower, as in Table 12. Up to
      there the paper too gives it the fewest deaths.
    numbers:
      cases:
        title: confirmed cases, by γ
        columns: [two_day, old_first, infection_first, static_cases, static_deaths]
        rows:
          100: [123531, 123625, 125350, 129580, 131321]
          200: [111794, 111804, 114662, 121859, 125761]
          300: [102456, 101729, 105963, 115438, 121689]
          400: [95900, 96172, 99628, 110503, 117932]
          500: [91361, 93548, 95176, 106860, 115186]
          600: [88031, 91677, 91992, 104181, 113128]
        relative:
          {two_day: 0.035, old_first: 0.035, infection_first: 0.035, static_cases: 0.01, static_deaths: 0.01}
        format: ",.0f"
      deaths:
        title: deaths, by γ
        columns: [two_day, old_first, infection_first, static_cases, static_deaths]
        rows:
          100: [9208, 9087, 10324, 10946, 10101]
          200: [7612, 7488, 9128, 10390, 8997]
          300: [6515, 6377, 8143, 9876, 8173]
          400: [5671, 5494, 7367, 9238, 7536]
          500: [5189, 5269, 6800, 8712, 7039]
          600: [4750, 5148, 6396, 8402, 6648]
        relative:
          {two_day: 0.035, old_first: 0.035, infection_first: 0.035, static_cases: 0.01, static_deaths: 0.01}
        format: ",.0f"
  fig_9: {title: Daily doses of the two-day policy when supply rises slowly, expect: agrees}
  fig_10:
    title: Cases and deaths against the myopic share of the supply
    expect: matches
    numbers:
      cases:
        title: confirmed cases, by myopic share
        values: {0.0: 92017, 0.3: 79382, 1.0: 66815}
        relative: 0.01
        format: ",.0f"
      gain:
        title: per cent of the myopic policy's gain over pro rata
        values: {"cases, at 0.3": 50, "deaths, at 0.2": 47}
        relative: 0.035
        format: ".0f"
  fig_ec1: {title: Confirmed cases against the Gini bound, expect: agrees}
  fig_ec2: {title: Deaths against the Gini bound, expect: agrees}
  fig_ec3: {title: Shares of the doses against the Gini bound, expect: agrees}
  fig_ec4:
    title: Coverage by age against the Gini bound
    expect: matches
    note: As printed, vaccination at a bound of 0 stops when one group has no susceptible people.
    numbers:
      coverage:
        title: coverage of every group at a bound of 0, per cent
        values: {0-17: 53, 18-44: 53, 45-64: 53, 65-74: 53, 75+: 53}
        absolute: 0.5
        format: ".1f"
