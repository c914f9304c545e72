package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gemm emits c = alpha*a*b, plus the old c if keep is not zero. It walks panels
// up to three registers wide, and down each in tiles of at most 12 registers.
func gemm(p precision) {
	asm.TEXT(fmt.Sprint("gemm", p.bits(), "AVX2"), attr.NOSPLIT,
		fmt.Sprintf("func(c, a, b *float%d, m, k, n, rowStep, innerStep int, alpha float%[1]d, keep int)", p.bits()))
	asm.Pragma("noescape")
	g := product{c: param("c"), b: param("b"), rowStep: param("rowStep"), innerStep: param("innerStep"), stride: param("n")}
	g.broadcast, g.multiply, g.accumulate, g.scaleAndAdd = asm.VBROADCASTSD, asm.VMULPD, asm.VFMADD231PD, asm.VFMADD213PD
	if p == single {
		g.broadcast, g.multiply, g.accumulate, g.scaleAndAdd = asm.VBROADCASTSS, asm.VMULPS, asm.VFMADD231PS, asm.VFMADD213PS
	}
	columns, width := copyOf(g.stride), 32/int(p)
	asm.IMUL3Q(operand.U32(p), columns, g.stride)

	// Two panels of two registers keep more of them busy than one of three and one of one.
	narrow := newLabel()
	whileAtLeast(columns, 3*width, func() {
		asm.CMPQ(columns, operand.U32(4*width))
		asm.JE(operand.LabelRef(narrow))
		g.panel(3, 4, nil)
	})
	asm.Label(narrow)
	whileAtLeast(columns, 2*width, func() { g.panel(2, 6, nil) })
	whileAtLeast(columns, width, func() { g.panel(1, 6, nil) })
	ifNonzero(columns, func() { g.panel(1, 6, p.mask(columns)) })
	finish()
}

// product holds the registers that live through a gemm, and the instructions
// of its precision. Steps are in bytes.
type product struct {
	c, b, rowStep, innerStep, stride             reg.Register
	broadcast, multiply, accumulate, scaleAndAdd func(...operand.Op)
}

// loadRegister reads a whole register of either precision, or the lanes that a mask selects.
func loadRegister(from operand.Mem, mask reg.VecVirtual) reg.VecVirtual {
	value := asm.YMM()
	if mask == nil {
		asm.VMOVUPS(from, value)
	} else {
		asm.VMASKMOVPS(from, mask, value)
	}
	return value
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
			across = append(across, loadRegister(at(b, 32*v), mask))
		}
		for row := range height {
			entry, factor := at(triples[row/3], 0), asm.YMM()
			if row%3 > 0 {
				entry.Index, entry.Scale = g.rowStep, uint8(row%3)
			}
			g.broadcast(entry, factor)
			for v := range vectors {
				g.accumulate(across[v], factor, sums[row*vectors+v])
			}
		}
		for _, triple := range triples {
			asm.ADDQ(g.innerStep, triple)
		}
		asm.ADDQ(g.stride, b)
	})

	alpha := asm.YMM()
	g.broadcast(slot("alpha"), alpha)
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
	write(func(sum reg.VecVirtual, to operand.Mem) { g.scaleAndAdd(loadRegister(to, mask), alpha, sum) })
	asm.JMP(operand.LabelRef(end))
	asm.Label(overwrite)
	write(func(sum reg.VecVirtual, _ operand.Mem) { g.multiply(alpha, sum, sum) })
	asm.Label(end)
}
