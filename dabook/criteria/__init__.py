"""What makes a solution good."""

from dabook.criteria.arguments import expected_cost
from dabook.criteria.blend import Blend
from dabook.criteria.linear import Hurwicz
from dabook.criteria.overrun import Overrun
from dabook.criteria.tail import Tail

__all__ = ["Blend", "Hurwicz", "Overrun", "Tail", "expected_cost"]
