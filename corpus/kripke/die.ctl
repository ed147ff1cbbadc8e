# Coin flips choose between two outcomes, and sometimes start again. Read as a graph, the chain may
# start again forever, although that has probability 0.
ends: AF (one | more)
can_end: AG EF (one | more)
