      * Shows what an invoice costs if it is paid early.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. APTERMS.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
           COPY TERMS.
       01  TO-PAY          PIC Z(8)9.99.
       LINKAGE SECTION.
       01  AMOUNT          PIC X(12).
       PROCEDURE DIVISION USING AMOUNT.
           COMPUTE TO-PAY ROUNDED = FUNCTION NUMVAL(AMOUNT)
               * (100 - EARLY-PERCENT) / 100
           DISPLAY "Within " EARLY-DAYS " days, pay "
               FUNCTION TRIM(TO-PAY)
           GOBACK.
