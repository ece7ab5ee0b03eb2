//go:build !purego

#include "textflag.h"

// func byteSumAVX2(b []byte) uint32
TEXT ·byteSumAVX2(SB), NOSPLIT, $0-28
	MOVQ  b_base+0(FP), SI
	MOVQ  b_len+8(FP), CX
	VPXOR Y0, Y0, Y0      // zero
	VPXOR Y1, Y1, Y1      // four running sums

loop:
	VPSADBW (SI), Y0, Y2
	VPADDQ  Y2, Y1, Y1
	ADDQ    $32, SI
	SUBQ    $32, CX
	JNZ     loop

	VEXTRACTI128 $1, Y1, X2
	VPADDQ       X2, X1, X1
	VPSRLDQ      $8, X1, X2
	VPADDQ       X2, X1, X1
	VMOVQ        X1, AX
	VZEROUPPER
	MOVL         AX, ret+24(FP)
	RET

// func runeCountAVX2(s string) int
//
// As signed bytes, the continuation bytes are those below -64.
TEXT ·runeCountAVX2(SB), NOSPLIT, $0-24
	MOVQ         s_base+0(FP), SI
	MOVQ         s_len+8(FP), AX
	LEAQ         -32(SI)(AX*1), DI // the last vector
	MOVL         $0xc0, DX
	VMOVQ        DX, X0
	VPBROADCASTB X0, Y0
	CMPQ         AX, $32
	JAE          test

	// A short text is read with bytes of its own pages: those after it, or if the page ends, those before.
	TESTQ AX, AX
	JZ    done
	MOVL  SI, DX
	ANDL  $4095, DX
	CMPL  DX, $4064
	JA    last
	VPCMPGTB  (SI), Y0, Y1
	VPMOVMSKB Y1, DX
	MOVQ      AX, CX
	NEGL      CX
	SHLL      CX, DX
	JMP       count

loop:
	VPCMPGTB  (SI), Y0, Y1
	VPMOVMSKB Y1, DX
	POPCNTL   DX, DX
	SUBQ      DX, AX
	ADDQ      $32, SI

test:
	CMPQ SI, DI
	JB   loop

	// The last vector overlaps bytes already counted: shift those out.
last:
	MOVQ      SI, CX
	SUBQ      DI, CX
	VPCMPGTB  (DI), Y0, Y1
	VPMOVMSKB Y1, DX
	SHRQ      CX, DX

count:
	POPCNTL DX, DX
	SUBQ    DX, AX

done:
	VZEROUPPER
	MOVQ AX, ret+16(FP)
	RET

// func indexFoldAVX2(s, lowerNeedle string) int
//
// Thirty-two starts at a time are tested against the needle's first, middle
// and last bytes with bit 5 set, which merges the cases of a letter. The few
// that pass are compared in full.
TEXT ·indexFoldAVX2(SB), NOSPLIT, $0-40
	MOVQ s_base+0(FP), SI
	MOVQ s_len+8(FP), DI
	MOVQ lowerNeedle_base+16(FP), R8
	MOVQ lowerNeedle_len+24(FP), R9
	SUBQ R9, DI
	LEAQ -31(SI)(DI*1), DI           // the last vector of starts
	MOVQ R9, R10
	SHRQ $1, R10                     // the middle byte's offset

	MOVL         $0x20, DX
	VMOVQ        DX, X0
	VPBROADCASTB X0, Y0
	VPBROADCASTB (R8), Y1
	VPBROADCASTB (R8)(R10*1), Y2
	VPBROADCASTB -1(R8)(R9*1), Y3
	VPOR         Y0, Y1, Y1
	VPOR         Y0, Y2, Y2
	VPOR         Y0, Y3, Y3

	PCALIGN $32

vector:
	VPOR      (SI), Y0, Y4
	VPOR      (SI)(R10*1), Y0, Y5
	VPOR      -1(SI)(R9*1), Y0, Y6
	VPCMPEQB  Y1, Y4, Y4
	VPCMPEQB  Y2, Y5, Y5
	VPCMPEQB  Y3, Y6, Y6
	VPAND     Y5, Y4, Y4
	VPAND     Y6, Y4, Y4
	VPMOVMSKB Y4, DX
	TESTL     DX, DX
	JNZ       candidate

advance:
	ADDQ $32, SI
	CMPQ SI, DI
	JBE  vector

	// Step back to end on the last start, unless that vector is done.
	SUBQ $32, SI
	CMPQ SI, DI
	JEQ  absent
	MOVQ DI, SI
	JMP  vector

candidate:
	BSFL DX, AX
	ADDQ SI, AX
	XORL CX, CX

compare:
	MOVBLZX (AX)(CX*1), BX
	LEAL    -65(BX), R11
	LEAL    32(BX), R12
	CMPL    R11, $26
	CMOVLCS R12, BX
	CMPB    BX, (R8)(CX*1)
	JNE     mismatch
	INCQ    CX
	CMPQ    CX, R9
	JB      compare

	SUBQ s_base+0(FP), AX
	VZEROUPPER
	MOVQ AX, ret+32(FP)
	RET

mismatch:
	LEAL -1(DX), BX
	ANDL BX, DX
	JNZ  candidate
	JMP  advance

absent:
	VZEROUPPER
	MOVQ $-1, ret+32(FP)
	RET
