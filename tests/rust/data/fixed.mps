NAME          in columns
ROWS
 N  cost
 L  row 1
 E  row 2
COLUMNS
    col a     cost                 1   row 1                2          00000070
              row 2              -.5
    col a     row 1                0
    MARKER    'MARKER'                 'INTORG'
    col b     row 2              1E3   $ a remark
    MARKER    'MARKER'                 'INTEND'
RHS
    set 1     row 1                9
              row 2                1
BOUNDS
 UP set 1     col a                4
 PL           col b
QUADOBJ
    col a     col a                2
              col b                1
QCMATRIX      row 1
    col b     col b                1
ENDATA
