"""Strides while the walk goes on: chunks in, finished strides out.

analyzer = LiveAnalyzer("left_foot")
strides = analyzer.push(time_s, acc_m_s2, gyr_deg_s)
analyzer = LiveAnalyzer.restore(analyzer.save())
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from analysis.live.analyzer import LiveAnalyzer, warm_up

__all__ = ["LiveAnalyzer", "warm_up"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that `pace` and `prompts` do without numba."""
    if name not in __all__:
        raise AttributeError(f"module 'analysis.live' has no attribute {name!r}")
    return getattr(import_module("analysis.live.analyzer"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
