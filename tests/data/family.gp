LOCUS       alpha                     16 aa            linear   SYN 01-JAN-2020
DEFINITION  Made up.
ACCESSION   alpha
FEATURES             Location/Qualifiers
ORIGIN
        1 mktayiakqr qisfvk
//
LOCUS       beta                      15 aa            linear   SYN 01-JAN-2020
DEFINITION  Made up.
ACCESSION   beta
FEATURES             Location/Qualifiers
ORIGIN
        1 mktyiakqrq lsfvk
//
