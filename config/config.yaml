# As it stands this runs the example. recsa's docs/options.md lists every key.

# A families sheet, a folder of FASTA files or one FASTA file.
families: config/families.tsv

# A prosite.dat, "download" or "none". This one has only the example's entries:
# for your own families, use "download" or a full library.
prosite: config/example/patterns.dat

# Your own constraints, in sequence order. They bind every sequence of every family, such as:
#   - pattern: "[AG]-x(4)-G-K-[ST]"
#   - regex: "D..G"
constraints: []

# Which of the library's patterns and profiles are bound.
profiles: true
max_chance: 0.01
min_carriers: 2
min_share: 0
mismatches: 0
exclude: []

# ESM-2 helps with distant proteins. It needs the extra `esm`: pip install ".[esm]"
# language_model: esm2-150m

# Naming a matrix, such as `matrix: BLOSUM45`, turns the learned scores off too.
learned_scores: true
gap_open: 11
gap_extend: 1
strategy: auto
algorithm: auto

# Further formats of each alignment: clustal, stockholm, a2m, a3m, phylip, nexus.
formats: []

# The most that one job may use.
threads: 4
