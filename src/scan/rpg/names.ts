/** Classes for regular expressions. They list the national characters by range, since Unicode properties are slow. */
const letters = 'A-Za-z_$#@£§¥\\u00c0-\\u1fff';
export const NAME = `[${letters}][\\d${letters}]*`;

/** The operations of free form. Only as the first word of a statement are they no procedure's name. */
export const OPERATION = `(?:${(
  'ENDIF IF ELSEIF ELSE DOW DOU ENDDO FOR-EACH FOR ENDFOR SELECT WHEN-IS WHEN-IN WHEN OTHER ENDSL RETURN EVAL-CORR EVALR EVAL ' +
  'CALLP CHAIN READPE READE READP READC READ SETLL SETGT WRITE UPDATE DELETE OPEN CLOSE EXFMT UNLOCK IN OUT TEST DUMP DSPLY ' +
  'CLEAR RESET SORTA DEALLOC MONITOR ON-ERROR ON-EXCP ON-EXIT ENDMON BEGSR EXSR ENDSR LEAVESR LEAVE ITER COMMIT ROLBK FEOD ' +
  'EXCEPT ACQ REL NEXT POST FORCE SND-MSG XML-INTO XML-SAX DATA-INTO DATA-GEN'
).replaceAll(' ', '|')})(?![\\d${letters}])`;
