       01  HOURLY-RATE           PIC 9(3)V99 VALUE 20.00.
