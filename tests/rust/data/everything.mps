* Every section that we read.
NAME everything
OBJSENSE
    MAX
OBJNAME gain
REFROW
    cap
ROWS
 N risk 1 1 0 0.5 MIN
 N gain 2 1.5 0 0
 L cap
 G $low
 E mix
 L ball
 L when
USERCUTS
 L cut
LAZYCONS 2
 G late
COLUMNS
 S2 pair 'MARKER' 'SOSORG'
    x gain 1.25 cap 2 $ a remark
    x $low 1 mix -3e-1
    y cap 4 risk 1D1
    end 'MARKER' 'SOSEND'
    m 'MARKER' 'INTORG'
    b when 1 cut 3/4
    n late 0.30000000000000004 gain -1
    m 'MARKER' 'INTEND'
    s ball 1
    t gain 0
RHS
    rhs cap 9 gain -2
    rhs mix 1 ball 1e30
RANGES
    rng mix -2
BOUNDS
 UP bnd x 4
 MI bnd y
 BV bnd b
 LI bnd n -1
 LO bnd s 2
 SC bnd s 5
 FR bnd t
SOS
 S1 one
    s 5
    t:6
SETS
 S2 two
    two x 1 y 2
QMATRIX
    x x 2 y 1
    y x 1
QCMATRIX ball
    s t 0.5
    t s 0.5
QSECTION cap
    y y 3
CSECTION k 0.25 PPOW
    x
    s
    t
INDICATORS
 IF when b 0
PWLOBJ
    y 0 0
    y 1 2
NLCONS
 wave G -0.5
    COS -1 -1
    VARIABLE y 0
PWLNAM
 bent t x 0 2
PWLCON
 bent 1 3
GENCONS
 MAX top
    t
    x
    1.5
 NORM INF size
    t
    y
 POW square
    Options 0 0.01 0.001 -1 -1
    x s
    2
 NL tree
    t
    SIN -1 -1
    VARIABLE x 0
ENDATA
