**free
// Pays what is due to each active vendor.
dcl-f VENDORL1 keyed;
dcl-f INVOICEL1 usage(*update) keyed;

read VENDORL1;
dow not %eof(VENDORL1);
  chain VNNUM INVOICEL1;
  dow %found(INVOICEL1) and INDUE <= %date();
    INPAID = 'Y';
    update INVOICER;
    snd-msg 'Paid ' + INNUM + ' to ' + VNNAME;
    chain VNNUM INVOICEL1;
  enddo;
  read VENDORL1;
enddo;
*inlr = *on;
