      * Totals what is owed, largest balance first.
     FVENDORL2  IF   E           K DISK
     DOwed             S             13P 2
     C                   READ      VENDORL2
     C                   DOW       NOT %EOF(VENDORL2)
     C                   EVAL      Owed = Owed + VNBAL
     C                   READ      VENDORL2
     C                   ENDDO
     C     Owed          DSPLY
     C                   EVAL      *INLR = *ON
