**free
// Maintains one vendor.
dcl-f APVENDD workstn;
dcl-f VENDOR usage(*update) keyed;

dcl-pi *n;
  number zoned(6) const;
end-pi;

chain number VENDOR;
if %found(VENDOR);
  exfmt DETAIL;
  if not *in03;
    update VENDORR;
  endif;
endif;
*inlr = *on;
