import random

from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.ranking.context import ContextModel, ContextWeights, window_of
from lexnorm_core.text.document import Document
from lexnorm_core.training.context import Recipe, train_context
from lexnorm_core.training.corpus import Reading


def test_numpy_reads_what_the_network_learned_from_a_distant_word():
    chance, fillers = random.Random(0), ["so", "very", "just", "then", "also"]
    cues = {"eyes": "sight", "web": "site"}
    sentences = [" ".join([cue, *chance.choices(fillers, k=3), cues[cue]]) for cue in chance.choices(list(cues), k=600)]
    recipe = Recipe(input_width=8, hidden_width=24, output_width=8, negatives=16, batch=64, passes=60, rate=0.02)
    arrays = train_context([Reading("", "post", [sentence]) for sentence in sentences], default_lexicon(), recipe)
    model = ContextModel(ContextWeights(arrays), default_lexicon())
    for cue, other in (("eyes", "web"), ("web", "eyes")):
        window = window_of(Document(f"{cue} so also just x"), 4, 4)
        assert model.fit(window, cues[cue]) > model.fit(window, cues[other]) + 2
