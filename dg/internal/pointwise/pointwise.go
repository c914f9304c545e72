// Package pointwise evaluates a flux and its derivatives at the points of a batch of elements.
// Every array holds the rows of one point after another, as package lanes lays rows out.
package pointwise

import "camber/internal/lanes"

// Arguments are those of one call of a kernel. Assembly reads the fields by their offsets.
type Arguments struct {
	Points int
	// Inner, Outer and Normal are as for physics.Flux.
	Inner, Outer, Normal []float64
	// Flux is the result of Value and of Tangent, and holds the weights of Cotangent.
	Flux []float64
	// DInner and DOuter are the changes that Tangent takes, and the derivatives that Cotangent gives.
	DInner, DOuter []float64
	// Scale multiplies the results of a flux that takes a gradient.
	Scale float64
	Parameters
}

// Parameters are the numbers that a formula may take as its last arguments.
type Parameters struct{ Viscosity, SoundShare, Sutherland float64 }

// Kernels evaluate one flux. If it takes a gradient they add to their results, and otherwise they set them.
type Kernels struct {
	Value func(*Arguments)
	// Tangent gives the change of the flux, to first order.
	Tangent func(*Arguments)
	// Cotangent is the transpose of Tangent: it gives the derivatives of the weights times the flux.
	Cotangent func(*Arguments)
}

// Shape gives the rows at one point: of the state, the outer state or gradient, all normals together, and the flux.
type Shape struct {
	Inner, Outer, Normal, Flux int
	// Gradient says that the outer argument is a gradient.
	Gradient bool
}

// Formula holds the generated kernels of a flux. Those in assembly are missing on other processors, and for boundaries.
type Formula struct {
	Shape
	Portable, AVX2, AVX512 Kernels
	// Operations counts the arithmetic at one point: of Value, of Tangent and of Cotangent.
	Operations [3]int
}

// Fastest returns the best kernels that the processor can run.
func (f *Formula) Fastest() Kernels {
	switch {
	case lanes.HasAVX512 && f.AVX512.Value != nil:
		return f.AVX512
	case lanes.HasAVX2 && f.AVX2.Value != nil:
		return f.AVX2
	}
	return f.Portable
}

// Flux is a flux that is ready for batches. Its zero value stands for none.
type Flux struct {
	Shape
	Kernels Kernels
	Parameters
}

// Exists reports whether there is a flux.
func (f *Flux) Exists() bool { return f.Kernels.Value != nil }

// Value runs that kernel.
func (f *Flux) Value(a *Arguments) { f.Kernels.Value(f.checked(a, false)) }

// Tangent runs that kernel.
func (f *Flux) Tangent(a *Arguments) { f.Kernels.Tangent(f.checked(a, true)) }

// Cotangent runs that kernel.
func (f *Flux) Cotangent(a *Arguments) { f.Kernels.Cotangent(f.checked(a, true)) }

// checked cuts the arguments to their lengths, which assembly would not check.
func (f *Flux) checked(a *Arguments, derivative bool) *Arguments {
	row := a.Points * lanes.Width
	a.Inner, a.Outer, a.Normal, a.Flux = a.Inner[:row*f.Inner], a.Outer[:row*f.Outer], a.Normal[:row*f.Normal], a.Flux[:row*f.Flux]
	if derivative {
		a.DInner, a.DOuter = a.DInner[:row*f.Inner], a.DOuter[:row*f.Outer]
	}
	a.Parameters = f.Parameters
	return a
}
