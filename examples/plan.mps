* A workshop's week: how many chairs and tables to make, and whether to rent a second saw.
NAME          plan
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 L  hours
 G  orders
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    chairs    profit    45             wood      5
    chairs    hours     10             orders    1
    tables    profit    80             wood      20
    tables    hours     15
    saw       profit    -150           hours     -90
    MARKER    'MARKER'                 'INTEND'
RHS
    limits    wood      400            hours     450
    limits    orders    10
BOUNDS
 UP bounds    chairs    40
 UP bounds    tables    25
 BV bounds    saw
ENDATA
