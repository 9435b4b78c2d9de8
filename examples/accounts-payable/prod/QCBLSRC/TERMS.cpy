      * The discount for paying early.
       01  EARLY-DAYS      PIC 99  VALUE 10.
       01  EARLY-PERCENT   PIC 9V9 VALUE 2.0.
