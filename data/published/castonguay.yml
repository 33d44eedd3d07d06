# Castonguay et al. (2020), medRxiv version of 21 December. Its figures print no numbers: they
# agree when the text's claims hold, and match when the authors' saved solutions do too.
claims:
  drug_to_less_infected:
    claim: If immunity lasts, a scarce drug should go to the less infected State, often all of it.
    exhibits: [fig_a1, fig_a2, fig_a3]
    expect: holds
  waning_reverses_drug:
    claim: If immunity wanes and nobody travels, the drug should go first to the more infected State.
    exhibits: [fig_2, fig_a4]
    expect: fails
  vaccine_to_less_infected:
    claim: The best vaccine plan favours the less infected State, and evens out current infections.
    exhibits: [fig_5, fig_6, fig_7]
    expect: holds
    note: That is over the whole campaign. As the paper says, the other State may lead at first.
  departing_pays:
    claim: >-
      Departing from the rule of thumb pays in every scenario. For vaccine it pays most with lasting
      immunity, no travel and little supply.
    exhibits: [text_gains, fig_5]
    expect: holds
  travel_matters_more:
    claim: A vaccine plan suffers more from a mistake about travel than from one about immunity.
    exhibits: [fig_8, fig_a23, fig_a24]
    expect: holds
    note: The paper says this overall, and it is so in most scenarios at each capacity.
  keep_drug_rule:
    claim: >-
      Drug plans made for the wrong scenario generally lose to the rule of thumb, so the rule may be
      the least risky choice.
    exhibits: [fig_a10, fig_a11, fig_a12]
    expect: holds_if
  us_cases:
    claim: Sharing vaccine by population could add 28,000 to 1.03 million cases in the United States.
    exhibits: [text_us_cases]
    expect: open
exhibits:
  fig_1:
    title: Compartments and interventions
    kind: redrawn
    expect: redrawn
  fig_2:
    title: The drug under lasting and waning immunity, with no travel
    expect: differs
    cause: local_optimum
    changes: waning_reverses_drug
    note: >-
      With waning immunity and no travel, the paper shows a local optimum, which serves State 2
      first. We reproduce it, in the third column of Figure 2, but serving State 1 first costs 1.2%
      less. The authors' own saved sweep (Figure A13) has the larger gain that we find, so their
      solver seems to have reached the better optimum on another run.
  fig_3:
    title: The drug under waning immunity, with and without travel
    expect: differs
    same_as: fig_2
  fig_4:
    title: Cumulative cases with the drug at the middle capacity
    expect: differs
    same_as: fig_2
  fig_5:
    title: The vaccine under lasting immunity, with and without travel
    expect: {source: matches, embedded: agrees}
  fig_6:
    title: The vaccine at three capacities, with lasting immunity and travel
    expect: {source: matches, embedded: agrees}
  fig_7:
    title: Cumulative cases with the vaccine at the middle capacity
    expect: {source: matches, embedded: agrees}
    note: >-
      The paper cites this figure to say that the optimal plan makes cumulative cases less equal. We
      score that on what the figure draws, the cases prevented, a reading chosen knowing that it
      fits. In total cases, which are not drawn, the gap between the States widens only with no
      travel.
  fig_8:
    title: Vaccine plans under wrong assumptions at the middle capacity
    expect: differs
    cause: misprint
    note: >-
      The labels "travel" and "both" appear to be swapped: in the authors' figure, as redrawn in
      their repository, the two marks change places with ours in all four panels. At bottom left
      (panel C) they have "both" at about 0.08 and "travel" at about 0.15; we get 0.076 for travel
      and 0.133 for both. That would explain the paper's remark that the two mistakes offset each
      other there. The other statements hold.
  text_gains:
    title: When departing from the rule pays
    expect: differs
    cause: overstated
    note: >-
      The paper says that with no travel, more vaccine brings the rule of thumb closer to the best.
      That holds if immunity lasts, but if it wanes the gain rises a little with capacity.
  text_us_cases:
    title: Extra cases in the United States under the rules of thumb
    expect: differs
    cause: unstated
    note: >-
      Under the scaling that we infer, the five upper ends are within 3% of print. The lower ends,
      which are differences of about one part in 10,000, are 3 to 21% below it, and we could not
      find out why. If the scaling is right, it counts everybody as a case: the printed upper ends
      are 2 to 3.4 times the model's own extra infections. The paper gives no range for the drug at
      10%, where the gain is largest.
    numbers:
      ranges:
        title: The range over the four scenarios, by the inferred scaling at the paper's optima
        columns: [least, most]
        rows:
          vaccine 5%: [21000, 1050000]
          vaccine 10%: [28000, 1030000]
          vaccine 15%: [34000, 950000]
          drug 5%: [10000, 2400000]
          drug 15%: [37000, 2900000]
        relative: 0.05  # the rounding of the coarsest figure, 10,000
        format: ",.0f"
  table_a1:
    title: Parameters
    expect: matches
    note: >-
      Footnote 17 puts the workability cost two orders of magnitude below the value of a life, and
      this table three. We use the table.
    numbers:
      rates:
        title: The rates that we derive
        values: {βii: 8.86, βij: 4.36, σ: 10.14, γ: 6.08, ω: 0.17, φ: 0.11, r: 0.0013}
        # Half a unit of the last printed digit; r is 0.00125 exactly, on the edge.
        absolute: {βii: 0.005, βij: 0.005, σ: 0.005, γ: 0.005, ω: 0.005, φ: 0.005, r: 0.0000501}
  table_a2:
    title: The starting state
    expect: matches
    note: >-
      The paper gives the outbreaks' ages only to the week, so the tolerance is wider than the
      table's digits: it is what State 2's S loses in five hours. Counted to the day, its "eight
      months and three weeks" would give S = 0.8787. At the default ages our plans start from the
      printed table, as the authors' do; other ages start from our own run.
    numbers:
      start:
        title: Shares of each State at month 0
        columns: [S, E, I, R]
        rows:
          State 1: [0.9074, 0.0103, 0.0143, 0.0667]
          State 2: [0.8662, 0.0138, 0.0196, 0.0986]
        absolute: 0.001
        format: ".4f"
  fig_a1:
    title: The drug under lasting immunity, with and without travel
    expect: {source: matches, embedded: agrees}
  fig_a2:
    title: The drug at three capacities, with lasting immunity and no travel
    expect: {source: matches, embedded: agrees}
  fig_a3:
    title: The drug at three capacities, with lasting immunity and travel
    expect: {source: matches, embedded: agrees}
  fig_a4:
    title: The drug at three capacities, with waning immunity and no travel
    expect: differs
    same_as: fig_2
  fig_a5:
    title: The drug at three capacities, with waning immunity and travel
    expect: {source: matches, embedded: agrees}
  fig_a6:
    title: The drug at the lowest capacity with travel, by immunity
    expect: {source: matches, embedded: agrees}
    note: >-
      With waning, the authors' file favours State 2 for the first two days, and our plan does not.
  fig_a7:
    title: The drug at the middle capacity with travel, by immunity
    expect: {source: matches, embedded: agrees}
  fig_a8:
    title: Cumulative cases with the drug at the lowest capacity
    expect: differs
    same_as: fig_2
  fig_a9:
    title: Cumulative cases with the drug at the highest capacity
    expect: differs
    same_as: fig_2
  fig_a10:
    title: Drug plans under wrong assumptions at the lowest capacity
    expect: agrees
    note: >-
      The captions of Figures A10-A12 speak of vaccine capacity; we follow their titles, which say
      the drug. With waning immunity and no travel, all three use the plan from State 2 first, as
      the paper does.
  fig_a11:
    title: Drug plans under wrong assumptions at the middle capacity
    expect: agrees
  fig_a12:
    title: Drug plans under wrong assumptions at the highest capacity
    expect: agrees
  fig_a13:
    title: The drug and the workability cost
    expect: {source: matches, embedded: agrees}
    note: The authors' file for lasting immunity with travel records a capacity of 9%. We draw 10%.
  fig_a14:
    title: The drug's efficacy
    expect: agrees
  fig_a15:
    title: The vaccine under waning immunity, with and without travel
    expect: {source: matches, embedded: agrees}
    note: >-
      The paper's title says permanent immunity; we follow its text and caption, which say waning.
      We draw 10% capacity, like its companion Figure 5. The caption says 5%, which Figures A17 and
      A18 include.
  fig_a16:
    title: The vaccine at three capacities, with lasting immunity and no travel
    expect: {source: matches, embedded: agrees}
  fig_a17:
    title: The vaccine at three capacities, with waning immunity and no travel
    expect: {source: matches, embedded: agrees}
    note: The captions of Figures A17 and A18 mention the drug; their titles say vaccine.
  fig_a18:
    title: The vaccine at three capacities, with waning immunity and travel
    expect: {source: matches, embedded: agrees}
  fig_a19:
    title: The vaccine with no travel, by immunity
    expect: {source: matches, embedded: agrees}
  fig_a20:
    title: The vaccine with travel, by immunity
    expect: {source: matches, embedded: agrees}
  fig_a21:
    title: Cumulative cases with the vaccine at the lowest capacity
    expect: {source: matches, embedded: agrees}
  fig_a22:
    title: Cumulative cases with the vaccine at the highest capacity
    expect: {source: matches, embedded: agrees}
  fig_a23:
    title: Vaccine plans under wrong assumptions at the lowest capacity
    expect: agrees
  fig_a24:
    title: Vaccine plans under wrong assumptions at the highest capacity
    expect: agrees
  fig_a25:
    title: The vaccine and the workability cost
    expect: agrees
  fig_a26:
    title: The vaccine's efficacy
    expect: agrees
  text_drug_supply:
    title: Whether more drug brings the rule of thumb closer to the best
    expect: differs
    cause: overstated
    note: >-
      The paper says that with no travel the rule does better as capacity grows. Its loss does fall
      from 10% to 15% capacity, but it rises from 5% to 10%.
  text_drug_mistake:
    title: Whether more drug makes a mistake about travel worse
    expect: differs
    cause: misprint
    note: >-
      The paper says that wrongly assuming no travel loses more as supply grows, and cites panel C.
      We find that this loss shrinks. If its panels are ordered as in Figure 8, C shows the opposite
      mistake, whose loss does grow, so the sentence seems to name the wrong one.
  text_cost_ratio:
    title: Whether a better vaccine raises the workability cost against that of doses
    expect: differs
    cause: overstated
    note: >-
      The paper says that the ratio rises, more starkly with no travel. With no travel it does. With
      travel it dips and ends no higher than about where it began, as it does in the authors' own
      saved sweep.
  text_saved_sweeps:
    title: Gains and cost ratios in the authors' saved sweeps
    needs: castonguay_sweeps
    expect: differs
    cause: near_tie
    note: >-
      Most curves agree to 5%. The other gains are about 0.001 of a percentage point apart,
      which is within solver noise: where the gain all but vanishes, the saved values run from
      -0.0003 to 0.002. The other ratios are at most ten dollars of workability cost apart, in
      a total of 200,000 or more. We compare A13 with lasting immunity and travel at its file's
      capacity, 9%.
  text_saved_variance:
    title: Variances in the authors' saved sweeps
    needs: castonguay_sweeps
    expect: differs
    cause: unstated
    note: >-
      All eight of the drug's curves agree to about 1%, and the vaccine's to a tenth. The paper does
      not say exactly when doses stop being scarce, and for vaccine we found no rule that gives the
      ends that the files record: four of the eight stop while over 99.8% of capacity is in use.
