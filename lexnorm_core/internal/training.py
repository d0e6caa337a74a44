"""For `evaluate` and `train`."""

from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.evaluation.plot import plot_precision_and_recall
from lexnorm_core.evaluation.scores import Verdict, broken_in_10k_words, correction_score, judge_all
from lexnorm_core.evaluation.wnut import judge_tweets
from lexnorm_core.training.adapting import cross_validate, train_ranker
from lexnorm_core.training.embedding import train_vectors
from lexnorm_core.training.reviewed import Reviewed, labelled_posts

__all__ = [
    "Reviewed",
    "Verdict",
    "broken_in_10k_words",
    "correction_score",
    "cross_validate",
    "judge_all",
    "judge_tweets",
    "labelled_posts",
    "parse_gold",
    "plot_precision_and_recall",
    "train_ranker",
    "train_vectors",
]
