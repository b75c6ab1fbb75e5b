format: 1
title: Gravity and central forces
term: "2027-autumn"
# Secret: every hidden input is drawn from it. `gravgrade init` gives a copy its own.
seed: "03c19d9f78de0938fb840c0fa7825cec"

# Partial credit. Delete these lines to mark strictly.
credit:
  follow_through: true   # an answer is not charged for calling an earlier, broken one
  slip: 0.5              # the share of its lost points that an answer with one slip earns back
  outputs: true          # the right outputs among several earn their share

# Stop a build if an answer can be copied from any handout.
refuse_leaks: true
# Optional questions are checked, but stay out of the total. An assignment can set this too.
count_optional: false

# Deadlines are optional, and moving one needs no regrading. Take the # off the lines you want.
# timezone: America/New_York
# late:
#   grace_minutes: 15
#   percent_per_day: 10    # of the assignment's maximum, for each day begun
#   max_percent: 50

# What students may rely on, besides numpy, scipy and matplotlib. An assignment can add its own.
# python: "3.10"
# packages: [sympy]

# What one submission may use. docs/reference/limits.md lists the other limits.
# limits:
#   cell_seconds: 30
#   memory_mb: 2048

# In teaching order: each needs only those before it.
assignments:
  - name: circular_orbits
    # due: 2027-02-05 23:59
    # extensions:          # by id, username, email or full name
    #   0042: 2027-02-08 23:59
    #   mquill: 2 days
    #   Ada Voss: waived
    # extensions_file: extensions/circular_orbits.csv
  - name: stability
  - name: kepler
  - name: integrators
  - name: hohmann
  - name: rutherford
  - name: cross_sections
  - name: extended_bodies
  - name: tides
  - name: few_body
  - name: mission
