\Problem name: everything
Maximize
 gain: 3 x + 2.5 y[1,2] - z + 0 b + 0 k + 0 s + 0 r + __pwl(w) + 7
  + [ - 2 x ^ 2 + x * z ] / 2
Subject To
 cap: 2 x + 4 y[1,2] \ a remark
   - 1e-3 z + x + k + s + r + w + b <= 9
 - x + z >= -1/3
 band: -2 <= x + k <= 5
 on: b = 1 -> x + z + k = 3
 ball: z - [ x^2 + 2 x * k ] >= -30
 pair: x + 2 z = S1
 end_stock: + 1 x + 1 z + 1 k + 1 s - 1 r >= +0
Lazy Constraints 2
 late: x - r <= 8
User Cuts
 cut: x + s <= 20
Bounds
 -inf <= x <= 40
 z free
 5 >= y[1,2]
 2 <= s <= 6
 -4 <= k <= 4
 r >= -1
Generals
 k
Binaries
 b
Semi-Continuous
 s
SOS
 two: S2:: x:1 z:2
  k:3
PWLObj
 w: (0, 1) (2, 0) (4, 3)
Pwl
 kink: r = x 0.5 (0, 0) (1, 1) 2
General Constraints
 top: r = MAX ( x , z , 1.5 )
 curve: ( FuncPieces=2 ) z = POLY ( 2 x ^ 3 - x + 1 )
 tree: s = NL : ( SIN , -1 , -1 ) ( VARIABLE , x , 0 )
Nonlinear Constraints
 grow: ( EXP , -1 , -1 ) ( VARIABLE , x , 0 ) >= 1
End
