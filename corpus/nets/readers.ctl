alone: AG (writing >= 1 -> reading = 0)
permits: AG (permits + reading + 4 * writing = 4)
# The inhibitor arc is what makes this hold.
writer_is_served: AG (waiting -> AF writing)
reader_is_served: AG AF fireable(leave)
no_deadlock: AG !deadlock
