"""Who moves and who falls short, in words, and what the columns hold."""

from collections.abc import Mapping

from cedent.kinds.analysis import Findings, Heading, KeyFigure, Summary, Unit, written
from cedent_plugins.analyses._answers import (
    amount,
    counted,
    declared,
    figure_in_words,
    key_figures,
    the_figure,
)


def headings(units: Mapping[str, Unit]) -> dict[str, Heading]:
    """Each row is in the unit of its figure."""
    moving = "before", "after", "change", "mean_before", "mean_after", "median_change", "threshold"
    return {
        **{name: Heading(name, unit) for name, unit in units.items()},
        **{
            key: Heading(own.label, by="figure") for key, own in declared("number", *moving).items()
        },
        **declared("amount", "shortfall", "shortfall_before", "shortfall_after"),
        **declared("percent", "relative_change"),
    }


def summary(found: Findings, units: Mapping[str, Unit]) -> Summary:
    """Of the first figure, and of the first that has a threshold."""
    tables, sentences, figures, chart = found.tables, [], list[KeyFigure](), None
    pairs = list(zip(tables["summary"], tables["market"], strict=True))
    for own, market in pairs[:1]:
        name = own["figure"]
        text = (
            f"Of {counted(own['companies'], 'company', 'companies')}, {the_figure(name)} rises for "
        )
        text += f"{own['rises']:,} and falls for {own['falls']:,}"
        if market["change"] is not None:
            before, after = (written(market[side], units[name]) for side in ("before", "after"))
            text += f"; for the whole market it goes from {before} to {after}"
        sentences.append(f"{text}.")
        figures += key_figures(
            (
                f"Change in the market's {figure_in_words(name)}",
                market["relative_change"],
                "percent",
            ),
            (f"The market's {figure_in_words(name)}, after", market["after"], units[name]),
        )
    for own, market in [pair for pair in pairs if pair[0]["threshold"] is not None][:1]:
        name, short = own["figure"], market["shortfall_after"]
        least = written(own["threshold"], units[name], in_full=True)
        text = f"The number with {figure_in_words(name)} below {least} goes from "
        text += f"{own['below_before']:,} to "
        text += f"{own['below_after']:,}" + (f", short by {amount(short)} in all" if short else "")
        sentences.append(f"{text}.")
        figures += key_figures(
            ("Companies below the threshold", own["below_after"], "number"),
            ("Their shortfall", short, "amount"),
        )
        chart = f"impact_{name.replace('.', '_')}"
    for name in [row["figure"] for row in tables["transitions"]][: int(len(sentences) < 2)]:
        moved = sum(row["figure"] == name for row in tables["reclassified"])
        sentences.append(
            f"The {figure_in_words(name)} changes for {counted(moved, 'company', 'companies')}."
        )
        figures.append(KeyFigure("Companies reclassified", moved))
    return Summary(" ".join(sentences), figures, chart)
