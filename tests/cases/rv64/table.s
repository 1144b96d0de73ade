# Prints the words of a table, and after each the digit of its length.
	.section .rodata
one:	.string	"fetch"
two:	.string	"decode"
	.data
	.align	3
table:	.dword	one, two, two+2, 0

	.text
	.globl	main
	.type	main, @function
main:
	addi	sp, sp, -16
	sd	ra, 8(sp)
	sd	s0, 0(sp)
	lui	s0, %hi(table)
	addi	s0, s0, %lo(table)
1:	ld	a0, 0(s0)
	beqz	a0, 2f
	call	puts
	ld	a0, 0(s0)
	call	strlen
	addi	a0, a0, '0'
	call	putchar
	li	a0, 10
	call	putchar
	addi	s0, s0, 8
	j	1b
2:	ld	s0, 0(sp)
	ld	ra, 8(sp)
	addi	sp, sp, 16
	ret
	.size	main, .-main
