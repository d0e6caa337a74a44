"""Prints the dashboard. `make dashboard` saves it as dashboards/lexnorm.json."""

from itertools import count
from typing import NamedTuple

from grafana_foundation_sdk.builders import common, dashboard, prometheus, timeseries
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.dashboard import DataSourceRef, VariableRefresh, VariableSort

SOURCE = DataSourceRef(type_val="prometheus", uid="${source}")
DEPLOYMENT = 'deployment=~"$deployment"'
COMMUNITY = 'community=~"$community"'
PRODUCT = 'product=~"$product"'
CORRECTIONS = 'kind=~"spelling|real_word|split|merge"'
RULES = 'kind!~"spelling|real_word|split|merge|contraction"'


class Panel(NamedTuple):
    title: str
    description: str
    #: By legend.
    queries: dict[str, str]
    unit: str = "short"


def series(name: str, *matchers: str) -> str:
    return f"lexnorm_{name}{{{', '.join([DEPLOYMENT, *matchers])}}}"


def rate(name: str, *matchers: str, by: str = "") -> str:
    return f"sum by ({by}) (rate({series(name, *matchers)}[$__rate_interval]))"


def increase(name: str, by: str = "") -> str:
    return f"sum by ({by}) (increase({series(name)}[$__rate_interval]))"


def each(label: str, query: str) -> dict[str, str]:
    return {"{{" + label + "}}": query}


def quantiles(name: str) -> dict[str, str]:
    return {f"p{rank}": f"histogram_quantile({rank / 100}, {rate(f'{name}_bucket', by='le')})" for rank in (50, 99)}


def per_1000_words(query: str, *matchers: str) -> str:
    return f"1000 * {query} / scalar({rate('words_total', *matchers)})"


def ten_largest(query: str, label: str, name: str, *matchers: str) -> dict[str, str]:
    """Chooses the ten once, for the whole time range. Chosen at each step, they would make many broken lines."""
    totals = f"sum by ({label}) (increase({series(name, *matchers)}[$__range] @ end()))"
    return each(label, f"({query}) and on ({label}) topk(10, {totals} > 0)")


def correction_panels() -> list[Panel]:
    corrections = rate("edits_total", COMMUNITY, CORRECTIONS, by="community")
    words = rate("words_total", COMMUNITY, by="community")
    drugs = rate("drug_mentions_recovered_total", COMMUNITY, by="community")
    return [
        Panel(
            "Drug mentions recovered an hour",
            "Edits that brought out a drug's name, which a search of the raw posts would miss. The ten largest.",
            ten_largest(f"3600 * {drugs}", "community", "drug_mentions_recovered_total", COMMUNITY),
        ),
        Panel(
            "Corrections in 1,000 words, by kind",
            "A sudden change usually means a new source or a changed setting.",
            each("kind", per_1000_words(rate("edits_total", COMMUNITY, CORRECTIONS, by="kind"), COMMUNITY)),
        ),
        Panel(
            "Rule edits in 1,000 words, by kind",
            "Without contractions, which outnumber all other edits together.",
            each("kind", per_1000_words(rate("edits_total", COMMUNITY, RULES, by="kind"), COMMUNITY)),
        ),
        Panel(
            "Contractions in 1,000 words",
            "The commonest kind of edit.",
            {"contraction": per_1000_words(rate("edits_total", COMMUNITY, 'kind="contraction"'), COMMUNITY)},
        ),
        Panel(
            "Corrections in 1,000 words, by community",
            "The ten communities that write most. If one jumps, a new name may be getting corrected.",
            ten_largest(f"1000 * {corrections} / ({words} > 0)", "community", "words_total", COMMUNITY),
        ),
        Panel(
            "Unknown words in 1,000, before and after",
            "Words that neither a list nor the counts vouch for, in all communities.",
            each("stage", per_1000_words(rate("unknown_words_total", by="stage"))),
        ),
    ]


MENTIONS = [
    Panel(
        "Mentions an hour, by watched product",
        "With --watch, the ten most mentioned. A sudden rise is worth reading: `lexnorm tail posts.mentions`.",
        ten_largest(f"3600 * {rate('mentions_total', PRODUCT, by='product')}", "product", "mentions_total", PRODUCT),
    ),
    Panel(
        "Mentions an hour, exact and recovered",
        "A search for the names as they are listed would miss the recovered ones.",
        each("match", f"3600 * {rate('mentions_total', PRODUCT, by='match')}"),
    ),
]
FLOW = [
    Panel(
        "Posts a second",
        "Committed to the output topic, and those of them with an edit.",
        {"all": rate("posts_total", COMMUNITY), "edited": rate("posts_edited_total", COMMUNITY)},
    ),
    Panel(
        "Latency, input to commit",
        "From the input record's timestamp. It is high while a backlog is replayed.",
        quantiles("latency_seconds"),
        "s",
    ),
    Panel("Batch time", "To correct a batch and commit its transaction.", quantiles("batch_seconds"), "s"),
    Panel(
        "Consumer lag",
        "Messages that wait for each role. If it keeps growing, add processes.",
        each("role", f"sum by (role) ({series('consumer_lag')})"),
    ),
    Panel(
        "Dead letters a second",
        "Messages that could not be used. Each is kept in the dead-letter topic, with its reason.",
        each("reason", rate("dead_letters_total", by="reason")),
    ),
    Panel(
        "Retried failures a second",
        "Each is followed by a restart from the committed offsets, which loses nothing.",
        each("stage", rate("failures_total", by="stage")),
    ),
    Panel(
        "Stuck inputs",
        "Topics and partitions that are denied, missing or unreadable. The others flow.",
        {"all": f"count({series('input_stuck')}) or vector(0)", "{{topic}} {{partition}}": series("input_stuck")},
    ),
    Panel(
        "Posts deleted and edited, a second",
        "Each is taken back with tombstones. A social feed with none is probably not passing its deletions on.",
        each("reason", rate("retracted_posts_total", by="reason")),
    ),
    Panel(
        "Reloads of your word files",
        "The log says what each added and removed. While a file cannot be read, a restart would fail.",
        {
            **each("outcome", increase("reloads_total", by="outcome")),
            "processes with an unreadable file": f"sum({series('reload_failing')})",
        },
    ),
    Panel(
        "Posts with unread prose, a second",
        "By the field that holds it. That prose is neither corrected nor searched for mentions.",
        {
            "all": f"{rate('unread_fields_total')} or vector(0)",
            **each("field", rate("unread_fields_total", by="field")),
        },
    ),
]
COUNTS = [
    Panel(
        "Vocabulary size",
        "Distinct words in a normalizer's copy of the counts.",
        {"words": f"max({series('vocabulary_words')})"},
    ),
    Panel(
        "Age of the counts",
        "Time since the counter last wrote. While it grows, new words are not learned.",
        {"oldest copy": f"max({series('counts_age_seconds')})"},
        "s",
    ),
    Panel(
        "Ready processes",
        "Those that have caught up and can reach a broker.",
        {role: f"sum({series('ready', f'role={role!r}')}) or vector(0)" for role in ("normalizer", "counter")},
    ),
    Panel(
        "Posts not counted, a second",
        "They are written, but teach nothing. Many with a bad time mean that the source's clock or field is wrong.",
        each("reason", rate("uncounted_posts_total", by="reason")),
    ),
    Panel(
        "Window jumps and outliers",
        "An outlier is a post far ahead of the window. When enough agree, the window jumps and old counts expire.",
        {name: increase(f"window_{name}_total") for name in ("jumps", "outliers")},
    ),
    Panel(
        "Offsets deleted before they were read",
        "Retention has deleted input, which is lost, or deltas, which leaves the counts too low.",
        each("topic", increase("deleted_unread_total", by="topic")),
    ),
]


def picker(label: str, metric: str) -> dashboard.QueryVariable:
    """ "All" also matches a series that lacks the label."""
    variable = dashboard.QueryVariable(label).label(label.title()).datasource(SOURCE)
    variable.query(f"label_values({metric}, {label})").refresh(VariableRefresh.ON_TIME_RANGE_CHANGED)
    return variable.sort(VariableSort.ALPHABETICAL_ASC).multi(True).include_all(True).all_value(".*")


def build() -> str:
    board = dashboard.Dashboard("Lexnorm").uid("lexnorm").refresh("30s").time("now-1h", "now")
    board.with_variable(dashboard.DatasourceVariable("source").label("Data source").type("prometheus"))
    board.with_variable(picker("deployment", "lexnorm_ready")).with_variable(picker("community", series("posts_total")))
    board.with_variable(picker("product", series("mentions_total")))
    ids = count(1)
    # Each row's title, its panels, and their width out of 24.
    rows = [
        ("Mentions", MENTIONS, 12),
        ("Corrections", correction_panels(), 8),
        ("Flow", FLOW, 8),
        ("Counts", COUNTS, 8),
    ]
    for row, panels, width in rows:
        board.with_row(dashboard.Row(row).id(next(ids)))
        for title, description, queries, unit in panels:
            panel = timeseries.Panel().id(next(ids)).title(title).description(description).datasource(SOURCE)
            panel.unit(unit).min(0).span(width).height(8).legend(common.VizLegendOptions().show_legend(True))
            for letter, (legend, query) in zip("ABCD", queries.items(), strict=False):
                panel.with_target(prometheus.Dataquery().ref_id(letter).expr(query).legend_format(legend))
            board.with_panel(panel)
    return JSONEncoder(sort_keys=True, indent=2).encode(board.build())


if __name__ == "__main__":
    print(build())
