"""A user's own subclass. The stored pickles name it."""

import dabook as da


class Labelled(da.Knapsack):
    def __init__(self, weights, capacity):
        super().__init__(weights, capacity)
        self.owner = "depot"
