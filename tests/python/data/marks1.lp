\Problem name: marks
Maximize multi-objectives
 profit: Priority=0 Weight=1 AbsTol=0 RelTol=0
 + 3 x - 2 offset - 7.5 offset1
 waste: Priority=0 Weight=1 AbsTol=0 RelTol=0
  + offset + 2 offset1
Subject To
 band: x + 2 offset - range_0 = 0
 cap: x - offset <= 5
 + 0.5 offset - range_2 = 0
Bounds
 -inf <= offset <= +inf
\ optread: offset offset1
 1 <= offset1 <= 1
\ optread: range range_0
 0.1 <= range_0 <= 0.3
\ optread: range range_2
 -4 <= range_2 <= -1
End
