NAME          SEED
OBJSENSE
    MAX
ROWS
 N  cost
 L  cap
 G  need
 E  mix
COLUMNS
    M1        'MARKER'                 'INTORG'
    a         cost      1.0            cap       2.0
    M2        'MARKER'                 'INTEND'
    b         cost      -1.5           need      1.0
    b         mix       1.0
    c         mix       -1.0           cap       1e1
RHS
    rhs       cap       9              cost      2
RANGES
    rng       need      4              mix       -1
BOUNDS
 UP bnd       a         3
 MI bnd       b
 FR bnd       c
QUADOBJ
    b         b         -2
    c         b         0.5
    c         c         -1
ENDATA
