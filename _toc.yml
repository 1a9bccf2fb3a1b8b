format: jb-book
root: nbs/index
parts:
  - caption: Before you start
    chapters:
      - file: nbs/reference/limits
      - file: nbs/base/checks
  - caption: Foundations
    chapters:
      - file: nbs/beliefs/mass
      - file: nbs/decisions/criteria
      - file: nbs/problems/protocol
      - file: nbs/problems/paths
      - file: nbs/inside/examples
      - file: nbs/beliefs/distances
      - file: nbs/regret
      - file: nbs/theorem
  - caption: Compression
    chapters:
      - file: nbs/compression/exhaustive
      - file: nbs/dp
      - file: nbs/compression/baselines
      - file: nbs/compression/search
      - file: nbs/compression/vector
      - file: nbs/compression/rivals
      - file: nbs/compression/minimax
      - file: nbs/compression/methods
  - caption: Streams
    chapters:
      - file: nbs/online
      - file: nbs/sums/lookahead
      - file: nbs/sums/accumulation
      - file: nbs/sums/certificates
      - file: nbs/sums/deadlines
      - file: nbs/sums/ontime
      - file: nbs/sums/routing
  - caption: Evidence
    chapters:
      - file: nbs/experiments
      - file: nbs/beyond/comparisons
      - file: nbs/beyond/flights
      - file: nbs/reference/benchmarks
  - caption: Toolbox
    chapters:
      - file: nbs/beliefs/fusion
      - file: nbs/data/sets
      - file: nbs/data/tables
      - file: nbs/data/observations
      - file: nbs/data/dialects
      - file: nbs/data/cells
      - file: nbs/data/files
      - file: nbs/inside/plots
      - file: nbs/reference/api
      - file: nbs/reference/bibliography
  - caption: Inside the library
    chapters:
      - file: nbs/base/kernels
      - file: nbs/base/rounding
      - file: nbs/beliefs/pooling
      - file: nbs/problems/highs
      - file: nbs/problems/packing
