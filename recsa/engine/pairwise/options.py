"""The settings of pairwise alignments, and of the merges that build on them."""

from dataclasses import dataclass
from numbers import Integral

from recsa.core.choices import ALGORITHMS, MODES, check_choice
from recsa.core.errors import RecsaError
from recsa.core.scoring import Scoring


@dataclass(frozen=True)
class Options:
    scoring: Scoring
    mode: str = "global"
    algorithm: str = "auto"
    threads: int = 1
    learned_scores: bool = False
    """Whether merges add the learned scores. Pairwise alignments never do."""

    def __post_init__(self) -> None:
        if not isinstance(self.scoring, Scoring):
            raise TypeError(f"scoring must be a Scoring, not {type(self.scoring).__name__}")
        check_choice("mode", self.mode, MODES)
        check_choice("algorithm", self.algorithm, ALGORITHMS)
        if not isinstance(self.threads, Integral) or self.threads < 1:
            raise RecsaError(f"threads must be a whole number from 1 up, not {self.threads!r}")
