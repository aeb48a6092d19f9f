\Problem name: plan
\ A workshop's week: how many chairs and tables to make, and whether to rent a second saw.
Maximize
 profit: 45 chairs + 80 tables - 150 saw
Subject To
 wood: 5 chairs + 20 tables <= 400
 hours: 10 chairs + 15 tables - 90 saw <= 450
 orders: chairs >= 10
Bounds
 chairs <= 40
 tables <= 25
Generals
 chairs tables
Binaries
 saw
End
