* The mix of three assets with the least variance that returns at least 6%.
NAME portfolio
ROWS
 N variance
 E budget
 G return
COLUMNS
 bonds budget 1 return 0.03
 shares budget 1 return 0.09
 gold budget 1 return 0.05
RHS
 rhs budget 1 return 0.06
QUADOBJ
 bonds bonds 0.004
 bonds shares 0.002
 shares shares 0.08
 shares gold -0.01
 gold gold 0.05
ENDATA
