# A coloured place counts all its tokens, and `at(red, east)` those of one colour.
two_trains: AG at = 2
no_crash: AG at(red, east) + at(blue, east) <= 1
never_stuck: AG fireable(move)
red_stays_north: AG (at(blue, west) -> at(red, north))
