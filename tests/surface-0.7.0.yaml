# The public surface of recsa 0.7.0. Later releases add to it and take nothing away.
names: Criteria FamilyAlignment Motif PairAlignment PatternError Pin RecsaError Scoring UnsatisfiableError
  align_all_pairs align_family align_pair count_operations read_library read_prosite
calls:
  Criteria: '*max_chance=0.01 *min_carriers=2 *min_share=0 *mismatches=0 *quorum=1 *force=() *exclude=()'
  FamilyAlignment: names rows sites tree residue_confidence unrelated=() dropped=() reference=None
    marked=() without_domain=() homologs=...
  FamilyAlignment.pymol_script: self
  FamilyAlignment.residues_frame: self
  FamilyAlignment.sites_frame: self
  FamilyAlignment.to_frame: self
  FamilyAlignment.trimmed: self *confidence=None *gaps=None
  Motif.from_nfa: transitions start finals *name='NFA'
  Motif.from_prosite: pattern *name=None
  Motif.from_regex: regex *name=None
  PairAlignment: score rows spans extent
  PatternError.at: kind text index cause
  Pin: spans name='pin'
  Scoring.from_matrix: name='BLOSUM62' gap_open=11 gap_extend=1
  Scoring.simple: match=1 mismatch=-1 gap_open=1 gap_extend=1
  align_all_pairs: sequences motifs=() scoring=None threads=1 *mode='global' *algorithm='auto'
  align_family: sequences motifs=() scoring=None threads=1 *library=None *criteria=... *strategy='auto'
    *algorithm='auto' *add_to=None *tree=None *max_memory=None *keep_length=False *learned_scores=True
    *adjust_direction=False *reference=None *sites=None *domain=None *seeds=() *homologs=None
  align_pair: a b motifs=() scoring=None mode='global' algorithm='auto'
  count_operations: a b motifs algorithm='slp' *prune=True
  read_library: paths *profiles=True
  read_prosite: path *profiles=True
  runlength.RunAlignment: score columns extent
  runlength.align: a b scoring=None mode='global' *gap_costs=None
  runlength.edit_distance: a b scoring=None *gap_costs=None
  runlength.score: a b scoring=None mode='global' *gap_costs=None
  runlength.search: text pattern distance scoring=None *gap_costs=None
commands:
  align: --strategy=auto|accurate|fast --sites --domain --seed --homologs --add-to --keep-length --codons
    --genetic-code --final-stops=keep|drop --bad-codons=error|skip|mask --adjust-direction --guide-tree
    --pattern --regex --nfa --pin --bind --prosite --library --no-profiles --force --exclude --quorum
    --mismatches --max-chance --min-carriers --min-share --max-memory --empty-records=error|skip --duplicate-names=error|skip|rename
    --threads -o --output --outdir --format=fasta|clustal|stockholm|a2m|a3m|phylip|nexus --reference
    --query --trim-gaps --trim --report --constraints --candidates --confidence --functional --features
    --tree --distances --pairs --residues --pymol --matrix --match --mismatch --gap-open --gap-extend
    --algorithm=auto|slp|steiner|chung|chung-sorted|arslan --no-learned-scores
  merge: --max-memory --empty-records=error|skip --duplicate-names=error|skip|rename --threads -o
    --output --outdir --format=fasta|clustal|stockholm|a2m|a3m|phylip|nexus --reference --query --trim-gaps
    --trim --report --constraints --candidates --confidence --functional --features --tree --distances
    --pairs --residues --pymol --matrix --match --mismatch --gap-open --gap-extend --algorithm=auto|slp|steiner|chung|chung-sorted|arslan
    --no-learned-scores
  pair: --mode=global|semiglobal|local --format=text|fasta|json --operations --empty-records=error|skip
    --duplicate-names=error|skip|rename --pattern --regex --nfa --matrix --match --mismatch --gap-open
    --gap-extend --algorithm=auto|slp|steiner|chung|chung-sorted|arslan
  scan: --prosite --library --pattern --include-frequent --no-profiles --format=tsv|gff3|bed --empty-records=error|skip
    --duplicate-names=error|skip|rename --threads
  check: --empty-records=error|skip --duplicate-names=error|skip|rename --pattern --regex --nfa --pin
    --bind --prosite --library --no-profiles --force --exclude --quorum --mismatches --max-chance
    --min-carriers --min-share
  figure: -o --output --constraints --residues --sites --reference --columns --positions --sequences
    --wrap
  rle: --mode=global|local --within --matrix --match --mismatch --gap --gap-open --gap-extend --letter-gap
  init: ''
  run: --families --sequences --prosite --library --homologs --no-profiles --directory --cores --verbose
keys:
  config: families sequences prosite library homologs profiles prosite_url empty_records duplicate_names
    codons genetic_code final_stops bad_codons adjust_direction constraints force exclude quorum mismatches
    max_chance min_carriers min_share matrix learned_scores gap_open gap_extend strategy algorithm
    formats reference sites seed domain pymol trim_gaps query trim max_memory threads pair_job_seconds
  families: family fasta guide_tree bind constraints force exclude quorum mismatches matrix gap_open
    gap_extend strategy genetic_code query trim reference sites domain trim_gaps seed
defaults:
  sequences: null
  library: []
  homologs: null
  profiles: true
  prosite_url: https://ftp.expasy.org/databases/prosite/prosite.dat
  empty_records: error
  duplicate_names: error
  codons: false
  genetic_code: 1
  final_stops: keep
  bad_codons: error
  adjust_direction: false
  constraints: []
  force: []
  exclude: []
  quorum: 1
  mismatches: 0
  max_chance: 0.01
  min_carriers: 2
  min_share: 0
  matrix: ''
  learned_scores: true
  gap_open: 11
  gap_extend: 1
  strategy: auto
  algorithm: auto
  formats: []
  reference: null
  sites: null
  seed: []
  domain: null
  pymol: true
  trim_gaps: null
  query: null
  trim: null
  max_memory: null
  threads: 4
  pair_job_seconds: 30
rules: all check database download_prosite family homologs index library merge pairs pick report scan
  summary
files:
  hits.bed.gz: ''
  hits.bed.gz.tbi: ''
  index.html: ''
  pax/alignment.fasta: ''
  pax/candidates.tsv: accession name pattern chance sequences used constraint reason
  pax/confidence.tsv: column residues confidence
  pax/constraints.tsv: constraint sequence start end first_column last_column match mismatches
  pax/features.txt: ''
  pax/functional.tsv: accession role position column expected conforming deviating
  pax/hits.tsv: sequence accession start end name match raw_score score alignment
  pax/pairs.tsv: sequence_a sequence_b score identity kernel constraints spans_a spans_b cigar
  pax/report.html: ''
  pax/residues.tsv: site column sequence position residue status
  pax/tree.nwk: ''
  run.json: ''
  summary.tsv: family status sequences columns constraints strategy pairs pairs_simd pairs_slp mean_identity
    note warning differing
