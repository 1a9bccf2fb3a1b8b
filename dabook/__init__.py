"""Decision-aware approximation of belief functions."""

__version__ = "0.3.0"

from dabook._aliases import register_aliases
from dabook._base.checks import LimitError
from dabook.sums.accumulation import accumulate
from dabook.beliefs.mass import MassFunction
from dabook.decisions.decision import one_point_bound
from dabook.sums.certificates import enclose
from dabook.sums.deadlines import ToleranceError, overrun
from dabook.compression.methods import compress
from dabook.compression.results import Compression
from dabook.decisions.constraints import Constrained
from dabook.criteria import Blend, Hurwicz, Overrun, Tail, expected_cost
from dabook.decisions.decision import Decision, decide, regret
from dabook.decisions.evaluation import evaluate, outcomes
from dabook.decisions.frontier import frontier
from dabook.decisions.lists import ranked, undominated
from dabook.beliefs.distances import jaccard, jousselme
from dabook.data.files import read_csv, write_csv
from dabook.beliefs.fusion import (
    Conjunction,
    Fusion,
    conjunctive,
    dempster,
    discount,
)
from dabook.beliefs.sources import (
    disjunctive,
    dubois_prade,
    extend,
    mixture,
    yager,
)
from dabook.beliefs.products import joint
from dabook.beliefs.readouts import (
    belief_of,
    cdf_bounds,
    plausibility_of,
    quantile_bounds,
)
from dabook.data.observations import from_observations
from dabook.readers.read_model import read_model
from dabook.readers.smps import read_smps
from dabook.readers.two_stage import TwoStage
from dabook.problems.shortest_path import ShortestPath
from dabook.plots import (
    plot_cdf,
    plot_frontier,
    plot_intervals,
    plot_path,
    plot_regret,
)
from dabook.problems import Assignment, BinaryProgram, Choice, Knapsack, Problem
from dabook.model.linear import Cut
from dabook.problems.linear_program import LinearProgram
from dabook.sums.routing import Route, route
from dabook.data.sets import from_dict, to_dict
from dabook.data.tables import from_frame, to_frame
from dabook.data.wide import from_wide
from dabook.data.workbooks import read_excel

__all__ = [
    "Assignment",
    "BinaryProgram",
    "Blend",
    "Choice",
    "Compression",
    "Conjunction",
    "Constrained",
    "Cut",
    "Decision",
    "Fusion",
    "Hurwicz",
    "Knapsack",
    "LimitError",
    "LinearProgram",
    "MassFunction",
    "Overrun",
    "Problem",
    "Route",
    "ShortestPath",
    "Tail",
    "ToleranceError",
    "TwoStage",
    "accumulate",
    "belief_of",
    "cdf_bounds",
    "compress",
    "conjunctive",
    "decide",
    "dempster",
    "discount",
    "disjunctive",
    "dubois_prade",
    "enclose",
    "evaluate",
    "expected_cost",
    "extend",
    "from_dict",
    "from_frame",
    "from_observations",
    "from_wide",
    "frontier",
    "jaccard",
    "joint",
    "jousselme",
    "mixture",
    "one_point_bound",
    "outcomes",
    "overrun",
    "plausibility_of",
    "plot_cdf",
    "plot_frontier",
    "plot_intervals",
    "plot_path",
    "plot_regret",
    "quantile_bounds",
    "ranked",
    "read_csv",
    "read_excel",
    "read_model",
    "read_smps",
    "regret",
    "route",
    "to_dict",
    "to_frame",
    "undominated",
    "write_csv",
    "yager",
]

register_aliases()
