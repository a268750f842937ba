ID   ALPHA_TEST              Reviewed;          16 AA.
AC   alpha;
DE   RecName: Full=Made up;
OS   Synthetic construct.
SQ   SEQUENCE   16 AA;  1900 MW;  0000000000000000 CRC64;
     MKTAYIAKQR QISFVK
//
ID   BETA_TEST              Reviewed;          15 AA.
AC   beta;
DE   RecName: Full=Made up;
OS   Synthetic construct.
SQ   SEQUENCE   15 AA;  1900 MW;  0000000000000000 CRC64;
     MKTYIAKQRQ LSFVK
//
