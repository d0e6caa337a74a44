"""Prints the dashboard. `make dashboard` saves it as dashboards/lexnorm.json."""

from itertools import count

from grafana_foundation_sdk.builders import common, dashboard, prometheus, timeseries
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.dashboard import DataSourceRef

SOURCE = DataSourceRef(type_val="prometheus", uid="${source}")
CORRECTIONS = 'lexnorm_edits_total{kind=~"spelling|real_word|split|merge"}'


def rate(metric: str, by: str = "") -> str:
    return f"sum{f' by ({by})' if by else ''} (rate({metric}[$__rate_interval]))"


def quantiles(histogram: str) -> dict[str, str]:
    return {f"p{rank}": f"histogram_quantile({rank / 100}, {rate(f'{histogram}_bucket', 'le')})" for rank in (50, 99)}


def in_1000_words(metric: str, label: str) -> dict[str, str]:
    return {f"{{{{{label}}}}}": f"1000 * {rate(metric, label)} / scalar({rate('lexnorm_words_total')})"}


BY_COMMUNITY = f"topk(10, 1000 * {rate(CORRECTIONS, 'community')} / ({rate('lexnorm_words_total', 'community')} > 0))"

# Row, then panel, to (unit, {legend: query}).
ROWS = {
    "Corrections": {
        "Edits in 1,000 words, by kind": ("short", in_1000_words("lexnorm_edits_total", "kind")),
        "Corrections in 1,000 words, by community": ("short", {"{{community}}": BY_COMMUNITY}),
        "Unknown words in 1,000, before and after": ("short", in_1000_words("lexnorm_unknown_words_total", "stage")),
    },
    "Flow": {
        "Posts a second": ("short", {"all": rate("lexnorm_posts_total"), "edited": rate("lexnorm_posts_edited_total")}),
        "Latency, input to commit": ("s", quantiles("lexnorm_latency_seconds")),
        "Batch time": ("s", quantiles("lexnorm_batch_seconds")),
        "Consumer lag": ("short", {"{{role}}": "sum by (role) (lexnorm_consumer_lag)"}),
        "Dead letters a second": ("short", {"{{reason}}": rate("lexnorm_dead_letters_total", "reason")}),
        "Retried failures a second": ("short", {"{{stage}}": rate("lexnorm_failures_total", "stage")}),
    },
    "Counts": {
        "Vocabulary size": ("short", {"words": "max(lexnorm_vocabulary_words)"}),
        "Age of the counts": ("s", {"oldest copy": "max(lexnorm_counts_age_seconds)"}),
        "Ready processes": ("short", {"{{role}}": "sum by (role) (lexnorm_ready)"}),
    },
}


def build() -> str:
    board = dashboard.Dashboard("Lexnorm").uid("lexnorm").refresh("30s").time("now-1h", "now")
    board.with_variable(dashboard.DatasourceVariable("source").label("Data source").type("prometheus"))
    ids = count(1)
    for row, panels in ROWS.items():
        board.with_row(dashboard.Row(row).id(next(ids)))
        for title, (unit, queries) in panels.items():
            panel = timeseries.Panel().id(next(ids)).title(title).datasource(SOURCE).unit(unit).min(0).span(8).height(8)
            panel.legend(common.VizLegendOptions().show_legend(True))
            for letter, (legend, query) in zip("ABCD", queries.items(), strict=False):
                panel.with_target(prometheus.Dataquery().ref_id(letter).expr(query).legend_format(legend))
            board.with_panel(panel)
    return JSONEncoder(sort_keys=True, indent=2).encode(board.build())


if __name__ == "__main__":
    print(build())
