# A path of 200 steps proves this.
fills: EF buffer >= 100
# A linear invariant proves this, with no state at all.
one_producer: AG ready + busy = 1
# A lasso refutes this.
must_fill: AF buffer >= 2
