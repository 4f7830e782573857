"""What a run returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cedent._data.content import AnalysisContent, Content
from cedent.errors import suggest

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from cedent._output.distributions import ByName, ResultDistribution


@dataclass(frozen=True, eq=False, repr=False)
class AnalysisResult(AnalysisContent, Mapping[str, "pd.DataFrame"]):
    """One analysis's tables as DataFrames, by name."""

    _again: Callable[[dict[str, Any]], ByName] | None = field(default=None, kw_only=True)
    """Works out the distributions at one point, in the process that ran the spec."""
    _swept: tuple[str, ...] = field(default=(), kw_only=True)

    def distributions(self, **point: Any) -> Mapping[str, ResultDistribution]:
        """Whole distributions, by the names that the columns of `years` have, such as `gross`.

        Give each swept parameter its value, and `horizon` for any but the last of several. A run
        keeps none, to save memory: they come from `years`, or else that point is run again.
        """
        from cedent._output.distributions import from_years

        if self.years is not None and not (self._swept and self._again):
            return from_years(self.years, point, self._swept)
        if self._again is None:
            remedy = "run its spec again, or with keep_years before saving it"
            raise ValueError(f"a saved result holds distributions only in its years; {remedy}")
        return self._again(point)

    def figure(self, chart: str | None = None) -> Figure:
        """One of `charts`, by default the chief one, as a new Matplotlib figure."""
        from cedent._output.drawing import figure_of

        if chart is None:
            chief = getattr(getattr(self, "summary", None), "chart", None)
            chart = chief if chief in self.charts else next(iter(self.charts), "at all")
        if chart not in self.charts:
            raise KeyError(f"there is no chart {chart}; {suggest(chart, self.charts)}")
        return figure_of(self.charts[chart])

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_again": None}  # the spec may hold classes that cannot travel

    def __getitem__(self, table: str) -> pd.DataFrame:
        import pandas as pd

        if table not in self.rows:
            raise KeyError(f"there is no table {table}; {suggest(table, self.rows)}")
        return pd.DataFrame(self.rows[table])

    def __iter__(self) -> Iterator[str]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<tables {', '.join(self)}; {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str:
        from cedent._output.page import analysis_fragment

        return analysis_fragment(self)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Content, Mapping[str, AnalysisResult]):
    """The analyses by name: `result["risk"]["measures"]` is a DataFrame."""

    analyses: dict[str, AnalysisResult]
    _inputs: tuple[Path, ...] = field(default=(), kw_only=True)

    def __getitem__(self, analysis: str) -> AnalysisResult:
        if analysis not in self.analyses:
            raise KeyError(f"there is no analysis {analysis}; {suggest(analysis, self.analyses)}")
        return self.analyses[analysis]

    def __iter__(self) -> Iterator[str]:
        return iter(self.analyses)

    def __len__(self) -> int:
        return len(self.analyses)

    def __repr__(self) -> str:
        return f"<Result {self.analyses}>"

    def _repr_html_(self) -> str:
        from cedent._output.page import result_fragment

        return result_fragment(self)

    def to_json(self) -> str:
        """Strict JSON, in which an infinite figure is the text "inf" or "-inf"."""
        from cedent._output.saved import to_json

        return to_json(self)

    def save(self, folder: str | PathLike[str]) -> None:
        """Write what `--out` writes: the page, the workbook, the JSON, each table and chart.

        Only files that an earlier result left there are replaced, and never an input of this one.
        """
        from cedent._output.folder import write_folder

        write_folder(self, Path(folder), self._inputs)


def load(path: str | PathLike[str]) -> Result:
    """A saved result, from its folder or its JSON. A file that is not one raises a `SpecError`."""
    from cedent._output.saved import read

    saved = read(Path(path))
    written = saved.provenance.get("spec", {}).get("content", {}).get("analyses", {})
    analyses = {
        name: AnalysisResult(**vars(found), _swept=tuple(written.get(name, {}).get("sweep") or ()))
        for name, found in saved.analyses.items()
    }
    return Result(analyses, saved.provenance, saved.title, saved.currency)
