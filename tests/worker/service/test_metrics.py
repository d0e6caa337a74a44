"""Labels that come from the input or from the user's files are bounded, and hold no text of a post."""

from worker.service.metrics import Metrics


def labels_of(metric, name):
    return {sample.labels[name] for family in metric.collect() for sample in family.samples}


def test_products_past_the_limit_share_a_label_and_reloads_add_none():
    metrics = Metrics(max_product_labels=2)
    metrics.watch(["Ozempic", "Humira", "Enbrel", "Eliquis"])
    assert labels_of(metrics.mentions, "product") == {"Ozempic", "Humira", "other"}
    assert metrics.product_label("Eliquis") == "other"
    metrics.watch(["Eliquis", "Humira"])
    assert labels_of(metrics.mentions, "product") == {"Eliquis", "Humira", "other"}


def test_unread_fields_are_named_once_unless_the_name_may_be_text(caplog):
    metrics = Metrics()
    private = ["jen@example.org", "How did the dose feel?", "call5551234567", "a\nb", "x" * 100]
    for _ in range(2):
        metrics.count_unread(dict.fromkeys(["notes", "answers.comment", *private], 1))
    assert labels_of(metrics.unread_fields, "field") == {"notes", "answers.comment", "other"}
    (line,) = caplog.messages
    assert "in: notes, answers.comment, other." in line

    metrics.count_unread({f"field_{number}": 1 for number in range(100)})
    assert len(labels_of(metrics.unread_fields, "field")) == 20
