"""Two results side by side: what went into them, and which figures moved."""

from os import PathLike
from pathlib import Path

from cedent.result import Result, load

Saved = Result | str | PathLike[str]


def diff(old: Saved, new: Saved, *, errors: float = 3) -> Result:
    """What changed between two results, as a result with the analyses `inputs` and `figures`.

    A figure has moved if it changed by more than `errors` times the error of that change.
    """
    from cedent._diff.figures import compare_figures
    from cedent._diff.inputs import compare_inputs
    from cedent._output.saved import RESULT

    if not errors >= 0:
        raise ValueError(f"errors must be zero or more, got {errors}")
    before, after = (each if isinstance(each, Result) else load(each) for each in (old, new))
    analyses = {
        "inputs": compare_inputs(before.provenance, after.provenance),
        "figures": compare_figures(before, after, errors),
    }
    provenance = {"old": _identity(old, before), "new": _identity(new, after)}
    title = f"Changes in {after.title}" if after.title else "Changes between two results"
    currency = after.currency if after.currency == before.currency else None
    paths = (Path(each) for each in (old, new) if not isinstance(each, Result))
    read = tuple(path / RESULT if path.is_dir() else path for path in paths)
    return Result(analyses, provenance, title, currency, _inputs=read)


def _identity(given: Saved, result: Result) -> dict[str, str]:
    place = "given in Python" if isinstance(given, Result) else str(given)
    return {"result": place, "spec": str(result.provenance.get("spec", {}).get("sha256"))}
