"""The watch list in words, and what the columns hold."""

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, Summary
from cedent_plugins.analyses._answers import counted, declared, key_figures
from cedent_plugins.analyses.regression import answer

_NAMED = 5
HEADINGS = {
    **answer.HEADINGS,
    **declared("amount", "premium", "surplus"),
    **declared("percent", "predicted", "hit_rate", "false_alarm_rate", ratio="Premium to surplus"),
    **declared("number", "standardised_residual"),
    "indicators.value": Heading("Value"),
}


def summary(found: Findings, filing: int) -> Summary:
    names = [row["entity"] for row in found.tables["watch_list"]]
    text = f"Of {counted(filing, 'company', 'companies')} that still file, {len(names) or 'none'} "
    text += f"{'are' if names[1:] else 'is'} on the watch list"
    if names:
        text += f"{', led by' if names[_NAMED:] else ':'} {listed(names[:_NAMED])}"
    figures = key_figures(("On the watch list", len(names), "number"), ("Filing", filing, "number"))
    for row in found.tables.get("outcomes", ()):
        caught = f"{row['caught']:,} of the {counted(row['failures'], 'failure')}"
        text += f". The list holds {caught}, with {counted(row['false_alarms'], 'false alarm')}"
        figures += key_figures(
            ("Failures caught", row["hit_rate"], "percent"),
            ("False alarms among survivors", row["false_alarm_rate"], "percent"),
        )
    return Summary(f"{text}.", figures, "actual_against_predicted")
