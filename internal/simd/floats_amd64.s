//go:build !purego

#include "textflag.h"

// LOAD widens the eight floats at offset AX of x into Y8 and Y9, and of y into Y10 and Y11.
#define LOAD \
	VCVTPS2PD (SI)(AX*1), Y8    \
	VCVTPS2PD 16(SI)(AX*1), Y9  \
	VCVTPS2PD (DI)(AX*1), Y10   \
	VCVTPS2PD 16(DI)(AX*1), Y11

#define ADD_PRODUCT(a, b, sum) \
	VMULPD a, b, Y12     \
	VADDPD Y12, sum, sum

// TOTAL leaves the sum of eight lanes in half, which is the low half of first.
#define TOTAL(first, second, half) \
	VADDPD       second, first, first \
	VEXTRACTF128 $1, first, X12       \
	VADDPD       X12, half, half      \
	VHADDPD      half, half, half

// func dotAVX2(x, y string) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-40
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+16(FP), DI
	XORQ  AX, AX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

loop:
	LOAD
	ADD_PRODUCT(Y8, Y10, Y0)
	ADD_PRODUCT(Y9, Y11, Y1)
	ADDQ $32, AX
	CMPQ AX, CX
	JB   loop

	TOTAL(Y0, Y1, X0)
	VZEROUPPER
	MOVSD X0, ret+32(FP)
	RET

// func squaredDistanceAVX2(x, y string) float64
TEXT ·squaredDistanceAVX2(SB), NOSPLIT, $0-40
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+16(FP), DI
	XORQ  AX, AX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

loop:
	LOAD
	VSUBPD Y10, Y8, Y8
	VSUBPD Y11, Y9, Y9
	ADD_PRODUCT(Y8, Y8, Y0)
	ADD_PRODUCT(Y9, Y9, Y1)
	ADDQ   $32, AX
	CMPQ   AX, CX
	JB     loop

	TOTAL(Y0, Y1, X0)
	VZEROUPPER
	MOVSD X0, ret+32(FP)
	RET

// func productsAVX2(x, y string) (xy, xx, yy float64)
TEXT ·productsAVX2(SB), NOSPLIT, $0-56
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+16(FP), DI
	XORQ  AX, AX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	VPXOR Y4, Y4, Y4
	VPXOR Y5, Y5, Y5

loop:
	LOAD
	ADD_PRODUCT(Y8, Y10, Y0)
	ADD_PRODUCT(Y9, Y11, Y1)
	ADD_PRODUCT(Y8, Y8, Y2)
	ADD_PRODUCT(Y9, Y9, Y3)
	ADD_PRODUCT(Y10, Y10, Y4)
	ADD_PRODUCT(Y11, Y11, Y5)
	ADDQ $32, AX
	CMPQ AX, CX
	JB   loop

	TOTAL(Y0, Y1, X0)
	TOTAL(Y2, Y3, X2)
	TOTAL(Y4, Y5, X4)
	VZEROUPPER
	MOVSD X0, xy+32(FP)
	MOVSD X2, xx+40(FP)
	MOVSD X4, yy+48(FP)
	RET
