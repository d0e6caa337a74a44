import random

import numpy as np

from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.lm.context_model import ContextModel, ContextWeights
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from rebuild.models.context_model import Recipe, train_context
from rebuild.models.corpus import Passage


def test_numpy_reads_what_the_network_learned_from_a_distant_word():
    chance = random.Random(0)
    fillers = ["so", "very", "just", "then", "also"]
    cues = {"eyes": "sight", "web": "site"}
    sentences = [" ".join([cue, *chance.choices(fillers, k=3), cues[cue]]) for cue in chance.choices(list(cues), k=600)]
    recipe = Recipe(input_width=8, hidden_width=24, output_width=8, negatives=16, batch=64, passes=60, rate=0.02)
    arrays = train_context([Passage("", "post", [sentence]) for sentence in sentences], default_lexicon(), recipe)
    lexicon = default_lexicon()
    model = ContextModel(ContextWeights(arrays), lexicon.ids, lexicon.word_classes())
    for cue, other in (("eyes", "web"), ("web", "eyes")):
        vector = model.encode(Resources(lexicon).context_of(Doc(f"{cue} so also just x"), 4, 4))
        right, wrong = model.fit(vector, np.array(lexicon.ids_of([cues[cue], cues[other]])))
        assert right > wrong + 2
