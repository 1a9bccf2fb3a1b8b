format: jb-book
root: nbs/index
parts:
  - caption: The paper
    chapters:
      - file: nbs/background
      - file: nbs/regret
      - file: nbs/theorem
      - file: nbs/dp
      - file: nbs/online
      - file: nbs/experiments
  - caption: Compressing
    chapters:
      - file: nbs/compression/rivals
      - file: nbs/compression/vector
      - file: nbs/compression/minimax
  - caption: Risk
    chapters:
      - file: nbs/beyond/cvar
      - file: nbs/algorithms/partition
      - file: nbs/compression/many
      - file: nbs/portfolio
      - file: nbs/beyond/deadline
      - file: nbs/beyond/chance
      - file: nbs/decisions/comparing
      - file: nbs/beyond/flights
  - caption: Two stages
    chapters:
      - file: nbs/beyond/recourse
      - file: nbs/beyond/representative
  - caption: Adding and fusing
    chapters:
      - file: nbs/sums/lookahead
      - file: nbs/sums/certificates
      - file: nbs/beyond/independent
      - file: nbs/beliefs/sources
  - caption: How to
    chapters:
      - file: nbs/howto/data
      - file: nbs/howto/streets
      - file: nbs/howto/model
      - file: nbs/howto/pulp
      - file: nbs/howto/stages
      - file: nbs/howto/salesman
      - file: nbs/howto/holdout
      - file: nbs/howto/methods
      - file: nbs/howto/own_method
  - caption: Reference
    chapters:
      - file: nbs/reference/api
      - file: nbs/reference/glossary
      - file: genindex
      - file: nbs/reference/notation
      - file: nbs/reference/format
      - file: nbs/reference/limits
      - file: nbs/reference/benchmarks
        sections:
          - file: nbs/benchmarks/compressing
          - file: nbs/benchmarks/risk
          - file: nbs/benchmarks/quantities
          - file: nbs/benchmarks/stages
          - file: nbs/benchmarks/representative
          - file: nbs/benchmarks/deadlines
          - file: nbs/benchmarks/comparing
          - file: nbs/benchmarks/solvers
          - file: nbs/benchmarks/resources
      - file: nbs/reference/bibliography
  - caption: Inside the library
    chapters:
      - file: nbs/base/checks
        title: Checks and numbers
        sections:
          - file: nbs/base/labels
          - file: nbs/base/frames
          - file: nbs/base/ties
          - file: nbs/base/threads
          - file: nbs/base/kernels
          - file: nbs/base/display
          - file: nbs/base/clock
      - file: nbs/beliefs/mass
        title: Beliefs
        sections:
          - file: nbs/beliefs/merges
          - file: nbs/beliefs/arithmetic
          - file: nbs/beliefs/products
          - file: nbs/beliefs/pooling
          - file: nbs/beliefs/readouts
          - file: nbs/beliefs/distances
          - file: nbs/beliefs/fusion
      - file: nbs/data/tables
        title: Data
        sections:
          - file: nbs/data/observations
          - file: nbs/data/wide
          - file: nbs/data/files
          - file: nbs/data/workbooks
          - file: nbs/data/parsing
          - file: nbs/data/cells
          - file: nbs/data/dialects
          - file: nbs/data/sets
      - file: nbs/model/linear
        title: Models
        sections:
          - file: nbs/model/rows
          - file: nbs/model/matrices
          - file: nbs/model/scaling
          - file: nbs/model/networks
          - file: nbs/model/risks
          - file: nbs/model/coordinates
          - file: nbs/model/names
          - file: nbs/model/stages
          - file: nbs/model/matching
      - file: nbs/solvers/scip
        title: Solvers
        sections:
          - file: nbs/solvers/highs
          - file: nbs/solvers/continuous
          - file: nbs/solvers/proofs
          - file: nbs/solvers/switches
          - file: nbs/solvers/digits
          - file: nbs/solvers/packing
          - file: nbs/solvers/prefixes
          - file: nbs/solvers/fixing
          - file: nbs/solvers/warm
          - file: nbs/solvers/bunching
      - file: nbs/regions/region
        title: Regions
        sections:
          - file: nbs/regions/costs
          - file: nbs/regions/paths
          - file: nbs/regions/programs
          - file: nbs/regions/models
          - file: nbs/regions/two_stage
          - file: nbs/regions/recourse
      - file: nbs/problems/protocol
        title: Problems
        sections:
          - file: nbs/problems/pickling
          - file: nbs/problems/choice
          - file: nbs/problems/assignment
          - file: nbs/problems/shortest_path
          - file: nbs/problems/knapsack
          - file: nbs/problems/binary_program
          - file: nbs/problems/model
          - file: nbs/problems/linear_program
          - file: nbs/problems/staged
      - file: nbs/readers/read_model
        title: Readers
        sections:
          - file: nbs/readers/files
          - file: nbs/readers/mps
          - file: nbs/readers/lp
          - file: nbs/readers/pulp_pyomo
          - file: nbs/readers/two_stage
          - file: nbs/readers/parameters
          - file: nbs/readers/smps
      - file: nbs/criteria/protocol
        title: Criteria
        sections:
          - file: nbs/criteria/arguments
          - file: nbs/criteria/linear
          - file: nbs/criteria/tail
          - file: nbs/criteria/blend
          - file: nbs/criteria/overrun
          - file: nbs/criteria/regret
      - file: nbs/algorithms/choosing
        title: Algorithms
        sections:
          - file: nbs/algorithms/search
          - file: nbs/algorithms/enumeration
          - file: nbs/algorithms/mixing
          - file: nbs/algorithms/branching
          - file: nbs/algorithms/passes
          - file: nbs/algorithms/ranking
          - file: nbs/algorithms/lshaped
          - file: nbs/algorithms/extensive
          - file: nbs/algorithms/master
          - file: nbs/algorithms/tree
          - file: nbs/algorithms/bounding
      - file: nbs/decisions/decision
        title: Decisions
        sections:
          - file: nbs/decisions/judge
          - file: nbs/decisions/plans
          - file: nbs/decisions/evaluation
          - file: nbs/decisions/constraints
          - file: nbs/decisions/frontier
          - file: nbs/decisions/lists
      - file: nbs/compression/methods
        title: Compression
        sections:
          - file: nbs/compression/requests
          - file: nbs/compression/results
          - file: nbs/compression/lagrangian
          - file: nbs/compression/scores
          - file: nbs/compression/exhaustive
          - file: nbs/compression/baselines
          - file: nbs/compression/search
          - file: nbs/compression/pool
          - file: nbs/compression/annealing
          - file: nbs/compression/fitting
          - file: nbs/compression/subsets
          - file: nbs/compression/weights
      - file: nbs/sums/accumulation
        title: Sums
        sections:
          - file: nbs/sums/streams
          - file: nbs/sums/grids
          - file: nbs/sums/deadlines
          - file: nbs/sums/ontime
          - file: nbs/sums/routing
      - file: nbs/inside/plots
      - file: nbs/inside/examples
