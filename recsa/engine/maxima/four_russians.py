"""The trimmed Four Russians program (Kucherov, Pinhas and Ziv-Ukelson 2011, theorem 3)."""

from recsa.engine.maxima.program import Program, ProgramBuilder, Subsets


def four_russians(subsets: Subsets) -> Program:
    """The shortest program over all piece sizes up to about log t."""
    largest = max(subsets, default=0).bit_length().bit_length() + 1
    programs = (with_piece_size(subsets, size) for size in range(1, largest + 1))
    return min(programs, key=lambda program: len(program.lines))


def with_piece_size(subsets: Subsets, size: int) -> Program:
    """Cut each subset into pieces of `size` bits, compute each piece value once, and join them.

    Lines are written only when an output needs them, which is the paper's trimming. Pieces are
    joined pairwise, which keeps the program shallow and lets subsets share runs of pieces.
    """
    builder = ProgramBuilder(subsets)

    def build(subset: int, first: int, pieces: int) -> int:
        if builder.knows(subset):
            return subset
        if pieces == 1:
            top = 1 << subset.bit_length() - 1
            return builder.union(build(subset ^ top, first, 1), top)
        half = pieces // 2
        low = subset & (1 << (first + half) * size) - 1
        return builder.union(
            build(low, first, half), build(subset ^ low, first + half, pieces - half)
        )

    pieces = -(-builder.inputs // size)
    return builder.finish([build(subset, 0, pieces) for subset in subsets])
