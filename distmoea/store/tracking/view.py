"""The saved view of the runs table that `distmoea ui` opens."""

import json

_KEY = "distmoea"
_COLUMNS = (
    *("tags.`label`", "tags.`problem`", "metrics.`igd`", "metrics.`hv`"),
    *("params.`n_var`", "params.`seed`"),
)


def page(experiment_id: str) -> str:
    # Without workflowType an experiment opens in the view for language models, which shows no runs.
    query = f"workflowType=machine_learning&viewStateShareKey={_KEY}"
    return f"/#/experiments/{experiment_id}/runs?{query}"


def tag(has_igd: bool) -> dict[str, str]:
    """The experiment's tag that holds the view."""
    indicators = ["igd", "hv"] if has_igd else ["hv"]
    charts = [
        {"uuid": f"{kind}-{key}", "type": kind, "metricKey": key, "selectedMetricKeys": [key]}
        | {"metricSectionId": _KEY, "isGenerated": False, "deleted": False}
        | {"scaleType": "log" if key == "igd" else "linear", "xAxisKey": "step"}
        for key in indicators
        for kind in ("BAR", "LINE")
    ]
    groups = [{"mode": "tag", "groupByData": key} for key in ("label", "problem")]
    state = {
        # The UI loads a hundred runs at a time. In this order its means are of whole groups.
        "orderByKey": "tags.`problem`",
        "orderByAsc": True,
        "selectedColumns": _COLUMNS,
        "columnOrder": _COLUMNS,
        "columnWidths": {"attributes.`Run Name`": 240, "tags.`problem`": 170},
        "groupBy": {"aggregateFunction": "average", "groupByKeys": groups},
        "runsHiddenMode": "SHOW_ALL",
        "compareRunCharts": charts,
        "compareRunSections": [
            {"uuid": _KEY, "name": "Methods", "display": True, "isReordered": True}
        ],
    }
    return {f"mlflow.sharedViewState.{_KEY}": json.dumps(state)}
