/* Promotes all that the user has checked out to level 1, and makes the form for the next level. */
PGM PARM(&APP &TEXT)
  DCL VAR(&APP)  TYPE(*CHAR)
  DCL VAR(&TEXT) TYPE(*CHAR)
  DCL VAR(&FORM) TYPE(*DEC)

  ADDFORM APP(&APP) LEV(1) TEXT(&TEXT)
  MONMSG MSGID(CHG0404) EXEC(DO)
    SNDPGMMSG MSG('Nothing is waiting to be promoted.')
    RETURN
  ENDDO
  CHGVAR VAR(&FORM) VALUE(%RESULT(FORM))
  RUNFORM FORM(&FORM)
  CPYFORMI FORM(&FORM)
ENDPGM
