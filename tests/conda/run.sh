#!/usr/bin/env bash
# Runs the example in the rules' conda environment, and compares its alignments with those without.
# It needs conda, or micromamba to install that, and it reaches conda-forge and PyPI.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

if ! command -v conda > /dev/null; then
    command -v micromamba > /dev/null || { echo "conda-test needs conda or micromamba" >&2; exit 1; }
    # conda 26.7 takes `nodefaults` for a channel, and fails where its server has none of that name.
    micromamba create --yes --quiet --prefix "$folder/conda" --override-channels -c conda-forge conda=26.3
    PATH="$PATH:$folder/conda/bin"
fi

cd "$root"
.venv/bin/snakemake --cores 2 --directory "$folder/with" --sdm conda
.venv/bin/snakemake --cores 2 --directory "$folder/without" --quiet all
compgen -G "$folder/with/.snakemake/conda/*/bin/python" > /dev/null
for alignment in "$folder"/without/results/*/alignment.fasta; do
    cmp "$alignment" "${alignment/\/without\//\/with\/}"
done
echo "the example's alignments are the same with conda"
