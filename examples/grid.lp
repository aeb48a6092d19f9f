\Problem name: grid
\ Two towns, two hours and two kinds of plant. The emissions are in megatonnes, which scales their row badly.
Minimize
 cost: 30 coal(1) + 30 coal(2) + 55 gas(1) + 55 gas(2) + 800 line
Subject To
 balance(north,1): coal(1) - flow(1) = 120
 balance(north,2): coal(2) - flow(2) = 150
 balance(south,1): gas(1) + 0.95 flow(1) = 200
 balance(south,2): gas(2) + 0.95 flow(2) = 260
 capacity(1): flow(1) - 50 line <= 0
 capacity(2): flow(2) - 50 line <= 0
 co2_limit: 9e-7 coal(1) + 9e-7 coal(2) + 2e-7 gas(1) + 2e-7 gas(2) <= 0.0005
Bounds
 coal(1) <= 400
 coal(2) <= 400
 line <= 4
End
