* One of each thing that an MPS file can hold.
NAME everything
OBJSENSE MAX
ROWS
 N gain 2 1.5 0.25 0.125
 N waste 1 -1 0 0
 L cap
 G ball
 E link
LAZYCONS 2
 L late
USERCUTS
 G cut
COLUMNS
 x gain 1 cap 2
 x waste 4 late 1
 y gain 3 cap 4
 y link 1 cut 5
 M 'MARKER' 'INTORG'
 b link -1
 M 'MARKER' 'INTEND'
 s ball 6
RHS
 rhs gain -7 cap 9
 rhs late 3 link 2
RANGES
 rng cap 4
BOUNDS
 UP bnd x 8
 BV bnd b
 SC bnd s 5
 LO bnd s 2
SOS
 S2 pair
  x 1.5
  y 2.5
QUADOBJ
 x x -2
 x y 1
QCMATRIX ball
 y y 3
 y s 0.5
 s y 0.5
CSECTION power 0.25 PPOW
 x
 y
 s
INDICATORS
 IF link b 1
PWLOBJ
 y 0 1
 y 6 4
GENCONS
 MAX top
    x
    y
    1.5
ENDATA
