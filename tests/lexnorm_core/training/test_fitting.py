import numpy as np

from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.training.examples import Example
from lexnorm_core.util.storage import unpack_words
from rebuild.models.background import build_background
from rebuild.models.corpus import Corpus
from rebuild.models.networks import Recipe, fit, fit_with_injected
from rebuild.models.noise import Mistyper


def test_a_fitted_network_gives_calibrated_confidences():
    random = np.random.default_rng(0)
    evidence = random.normal(0, 2, 20_000).astype(np.float32)
    right = random.random(len(evidence)) < 1 / (1 + np.exp(-evidence))
    examples = [Example(0, np.array([[x]]), np.array([y])) for x, y in zip(evidence, right, strict=True)]
    network = fit(["x"], examples, Recipe(networks=1))
    confidences = network.confidences(np.array([[-2], [0], [2]]), np.ones(3, int))
    assert np.allclose(np.ravel(confidences), [0.12, 0.5, 0.88], atol=0.04)


def test_the_background_keeps_neither_rare_words_nor_held_out_sentences():
    posts = [f"post {number * 'x'} is fine. the heldword sentence." for number in range(5)] + ["rareword", "a rareword"]
    readings = list(Corpus([*posts, *["flood"] * 9], held_out=["The heldword sentence!"]).read())
    assert sorted(unpack_words(build_background(readings)[0]["words"])[4:]) == ["fine", "is", "post"]


def test_injected_errors_do_not_set_the_rate_of_real_ones():
    random = np.random.default_rng(0)

    def examples(number, share):
        return [
            Example(0, random.normal(0, 1, (1, 1)).astype(np.float32), random.random(1) < share) for _ in range(number)
        ]

    network = fit_with_injected(["x"], examples(3000, 0.1), examples(9000, 0.9), Recipe(networks=1))
    assert np.allclose(network.confidences(np.zeros((1, 1)), np.ones(1, int)), 0.1, atol=0.04)


def test_injected_errors_are_labelled_where_they_are():
    text = "the medication caused terrible headaches and something like dizziness every morning " * 50
    post = Mistyper(default_lexicon(), [], seed=0).mistype(text)
    restored = post.text
    for mistake in reversed(post.mistakes):
        restored = restored[: mistake.start] + mistake.accepted[0] + restored[mistake.end :]
    assert len(post.mistakes) > 10
    assert restored == text
