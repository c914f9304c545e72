package main

import (
	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gemm emits c = alpha*a*b, plus the old c if keep is not zero. It walks panels
// of 12, 8, 4 and fewer columns, and down each in tiles of at most 12 registers.
func gemm() {
	asm.TEXT("gemmAVX2", attr.NOSPLIT, "func(c, a, b *float64, m, k, n, rowStep, innerStep int, alpha float64, keep int)")
	asm.Pragma("noescape")
	g := product{c: param("c"), b: param("b"), rowStep: param("rowStep"), innerStep: param("innerStep"), stride: param("n")}
	columns := copyOf(g.stride)
	asm.SHLQ(operand.U8(3), g.stride)

	// Two panels of 8 keep more registers busy than one of 12 and one of 4.
	narrow := newLabel()
	whileAtLeast(columns, 12, func() {
		asm.CMPQ(columns, operand.U32(16))
		asm.JE(operand.LabelRef(narrow))
		g.panel(3, 4, nil)
	})
	asm.Label(narrow)
	whileAtLeast(columns, 8, func() { g.panel(2, 6, nil) })
	whileAtLeast(columns, 4, func() { g.panel(1, 6, nil) })
	ifNonzero(columns, func() { g.panel(1, 6, double.mask(columns)) })
	finish()
}

// product holds the registers that live through a gemm. Steps are in bytes.
type product struct {
	c, b, rowStep, innerStep, stride reg.Register
}

func (g product) panel(vectors, tallest int, mask reg.VecVirtual) {
	a, rows, c := param("a"), param("m"), copyOf(g.c)
	done := newLabel()
	for height := tallest; height > 0; height-- {
		whileAtLeast(rows, height, func() { g.tile(c, a, height, vectors, mask) })
		asm.TESTQ(rows, rows)
		asm.JZ(operand.LabelRef(done))
	}
	asm.Label(done)
	asm.ADDQ(operand.U32(32*vectors), g.b)
	asm.ADDQ(operand.U32(32*vectors), g.c)
}

// tile computes height rows of a panel, and moves c and a below them.
func (g product) tile(c, a reg.Register, height, vectors int, mask reg.VecVirtual) {
	sums := zeroed(height * vectors)
	b, inner := copyOf(g.b), param("k")
	var triples []reg.Register // each addresses three rows of a
	for row := range height {
		if row%3 == 0 {
			triples = append(triples, copyOf(a))
		}
		asm.ADDQ(g.rowStep, a)
	}
	repeat(inner, func() {
		var across []reg.VecVirtual
		for v := range vectors {
			across = append(across, double.load(at(b, 32*v), mask))
		}
		for row := range height {
			entry, factor := at(triples[row/3], 0), asm.YMM()
			if row%3 > 0 {
				entry.Index, entry.Scale = g.rowStep, uint8(row%3)
			}
			asm.VBROADCASTSD(entry, factor)
			for v := range vectors {
				asm.VFMADD231PD(across[v], factor, sums[row*vectors+v])
			}
		}
		for _, triple := range triples {
			asm.ADDQ(g.innerStep, triple)
		}
		asm.ADDQ(g.stride, b)
	})

	alpha := asm.YMM()
	asm.VBROADCASTSD(slot("alpha"), alpha)
	write := func(finish func(sum reg.VecVirtual, to operand.Mem)) {
		for row := range height {
			for v := range vectors {
				finish(sums[row*vectors+v], at(c, 32*v))
				store(at(c, 32*v), sums[row*vectors+v], mask)
			}
			asm.ADDQ(g.stride, c)
		}
	}
	overwrite, end := newLabel(), newLabel()
	asm.CMPQ(slot("keep"), operand.U32(0))
	asm.JE(operand.LabelRef(overwrite))
	write(func(sum reg.VecVirtual, to operand.Mem) { asm.VFMADD213PD(double.load(to, mask), alpha, sum) })
	asm.JMP(operand.LabelRef(end))
	asm.Label(overwrite)
	write(func(sum reg.VecVirtual, _ operand.Mem) { asm.VMULPD(alpha, sum, sum) })
	asm.Label(end)
}
