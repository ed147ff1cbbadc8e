settles: AG EF steady
fates_exclude: AG (steady -> !(divides & rests))
commits: AG (signal & red & !green -> AF divides)
always_divides: signal -> AF divides
