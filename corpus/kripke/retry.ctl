bounded: AG tries <= 2
ends: AF (sent | gave_up)
delivers: AG (tries = 2 -> sent)
