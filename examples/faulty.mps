* Two mistakes and one doubtful line, for `optread check`.
NAME faulty
ROWS
 N cost
 L cap
COLUMNS
 x cost 1 cpa 2
 y cost 2,5 cap 1
RHS
 rhs cap 9
BOUNDS
 UP bnd x -3
ENDATA
