* The distance from the origin to the line 3x + 4y = 10, which is 2.
NAME distance
ROWS
 N length
 E line
COLUMNS
 t length 1
 x line 3
 y line 4
RHS
 rhs line 10
BOUNDS
 FR bnd x
 FR bnd y
CSECTION norm 0 QUAD
 t
 x
 y
ENDATA
