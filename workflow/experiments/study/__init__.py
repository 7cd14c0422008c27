"""The study of a user's nodes: as one system, or through a sample of their stencils."""

from workflow.experiments.study.advice import choice
from workflow.experiments.study.case import parse
from workflow.experiments.study.comparison import METHODS, accuracy
from workflow.experiments.study.contour import condition, poles
from workflow.experiments.study.geometry import stencils

__all__ = ["METHODS", "accuracy", "choice", "condition", "parse", "poles", "stencils"]
