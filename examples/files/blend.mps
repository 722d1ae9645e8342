* The cheapest feed with enough protein and fibre: 1.6 of oats and 1.2 of corn, at a cost of 2.8.
NAME          BLEND
ROWS
 N  cost
 G  protein
 G  fibre
COLUMNS
    oats      cost      1.0            protein   1.0
    oats      fibre     3.0
    corn      cost      1.0            protein   2.0
    corn      fibre     1.0
RHS
    need      protein   4.0            fibre     6.0
ENDATA
