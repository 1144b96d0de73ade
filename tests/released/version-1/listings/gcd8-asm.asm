         INI                   ;   0:  10
         STA  V0               ;   1:  30 141
         INI                   ;   3:  10
         STA  V1               ;   4:  30 142
L1                             ;   6:
         LDA  V1               ;   6:  25 142
         CPI  0                ;   8:  46   0
         BZE  L2               ;  10:  54  49
         LDA  V1               ;  12:  25 142
         BNZ  * + 2            ;  14:  55  17
         DC   255              ;  16: 255      division by zero
         STA  RIGHT            ;  17:  30 152
         LDA  V0               ;  19:  25 141
         JSR  DIVIDE           ;  21:  60  60
         PSH                   ;  23:  19
         LDA  V1               ;  24:  25 142
         STA  RIGHT            ;  26:  30 152
         POP                   ;  28:  20
         JSR  MULTIPLY         ;  29:  60 108
         STA  RIGHT            ;  31:  30 152
         LDA  V0               ;  33:  25 141
         SUB  RIGHT            ;  35:  38 152
         STA  V2               ;  37:  30 143
         LDA  V1               ;  39:  25 142
         STA  V0               ;  41:  30 141
         LDA  V2               ;  43:  25 143
         STA  V1               ;  45:  30 142
         BRN  L1               ;  47:  53   6
L2                             ;  49:
         LDI  L3               ;  49:  27 144
         JSR  PRINT            ;  51:  60 131
         LDA  V0               ;  53:  25 141
         OTI                   ;  55:  14
         LDI  10               ;  56:  27  10
         OTA                   ;  58:  18
         HLT                   ;  59:  24
DIVIDE   STA  LEFT             ;  60:  30 151  A := A / RIGHT, which is not 0
         CLX                   ;  62:   3      X stays 0 if the signs are the same
         LDA  RIGHT            ;  63:  25 152
         BPZ  DIVLEFT          ;  65:  56  73
         INX                   ;  67:   7
         CLA                   ;  68:   1
         SUB  RIGHT            ;  69:  38 152
         STA  RIGHT            ;  71:  30 152
DIVLEFT  LDA  LEFT             ;  73:  25 151
         BPZ  DIVSTART         ;  75:  56  83
         DEX                   ;  77:   8
         CLA                   ;  78:   1
         SUB  LEFT             ;  79:  38 151
         STA  LEFT             ;  81:  30 151  unsigned from here, so 128 is no trouble
DIVSTART LDI  255              ;  83:  27 255
DIVCOUNT INC                   ;  85:   5      count the subtractions
         PSH                   ;  86:  19
         LDA  LEFT             ;  87:  25 151
         SUB  RIGHT            ;  89:  38 152
         STA  LEFT             ;  91:  30 151
         POP                   ;  93:  20
         BCC  DIVCOUNT         ;  94:  58  85
         INX                   ;  96:   7
         DEX                   ;  97:   8      the only way to test X
         BZE  DIVDONE          ;  98:  54 105
         STA  LEFT             ; 100:  30 151
         CLA                   ; 102:   1
         SUB  LEFT             ; 103:  38 151
DIVDONE  ORI  0                ; 105:  52   0  for the flags
         RET                   ; 107:  23
MULTIPLY STA  LEFT             ; 108:  30 151  A := A * RIGHT
         LDI  8                ; 110:  27   8
         TAX                   ; 112:   9      the 8 left in A is shifted out in time
MULBIT   SHL                   ; 113:  21
         PSH                   ; 114:  19
         LDA  RIGHT            ; 115:  25 152
         SHL                   ; 117:  21      the multiplier's next bit, from the top
         STA  RIGHT            ; 118:  30 152
         POP                   ; 120:  20
         BCC  MULNEXT          ; 121:  58 125
         ADD  LEFT             ; 123:  32 151
MULNEXT  DEX                   ; 125:   8
         BNZ  MULBIT           ; 126:  55 113
         ORI  0                ; 128:  52   0  for the flags
         RET                   ; 130:  23
PRINT    TAX                   ; 131:   9      print from the address in A, up to a 0
PRNEXT   LDX  0                ; 132:  26   0
         BZE  PRDONE           ; 134:  54 140
         OTA                   ; 136:  18
         INX                   ; 137:   7
         BRN  PRNEXT           ; 138:  53 132
PRDONE   RET                   ; 140:  23
V0       DS   1                ; 141:          A
V1       DS   1                ; 142:          B
V2       DS   1                ; 143:          Rest
L3                             ; 144:
         DC   'g'              ; 144: 103
         DC   'c'              ; 145:  99
         DC   'd'              ; 146: 100
         DC   ' '              ; 147:  32
         DC   '='              ; 148:  61
         DC   ' '              ; 149:  32
         DC   0                ; 150:   0
LEFT     DS   1                ; 151:
RIGHT    DS   1                ; 152:
