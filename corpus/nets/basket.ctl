fits: AG items <= 3
emptied: AG (cancelled -> items = 0)
always_room: AG (open -> fireable(add))
