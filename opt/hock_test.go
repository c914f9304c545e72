package opt

import (
	"math"
	"math/cmplx"
)

// known is a problem with a published minimum.
type known struct {
	number       int
	minimum      float64
	equalities   int
	start        list
	lower, upper list
	formula      formula
}

type list = []float64

func (k known) space() Space {
	return Space{
		Start: k.start, Lower: k.lower, Upper: k.upper,
		Equalities: k.equalities, Inequalities: len(k.formula.values(k.start)) - 1 - k.equalities,
	}
}

var inf = math.Inf(1)

func rosenbrock(x vector) (sum complex128) {
	for j := range len(x) - 1 {
		sum += 100*square(x[j+1]-x[j]*x[j]) + square(1-x[j])
	}
	return sum
}

// From Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981).
var hockSchittkowski = []known{
	{1, 0, 0, list{-2, 1}, list{-inf, -1.5}, nil, func(x vector) vector { return vector{rosenbrock(x)} }},
	{3, 0, 0, list{10, 1}, list{-inf, 0}, nil, func(x vector) vector { return vector{x[1] + 1e-5*square(x[1]-x[0])} }},
	{4, 8.0 / 3, 0, list{1.125, 0.125}, list{1, 0}, nil, func(x vector) vector { return vector{power(x[0]+1, 3)/3 + x[1]} }},
	{5, -math.Sqrt(3)/2 - math.Pi/3, 0, list{0, 0}, list{-1.5, -3}, list{4, 3}, func(x vector) vector {
		return vector{cmplx.Sin(x[0]+x[1]) + square(x[0]-x[1]) - 1.5*x[0] + 2.5*x[1] + 1}
	}},
	{6, 0, 1, list{-1.2, 1}, nil, nil, func(x vector) vector { return vector{square(1 - x[0]), 10 * (x[1] - x[0]*x[0])} }},
	{7, -math.Sqrt(3), 1, list{2, 2}, nil, nil, func(x vector) vector {
		return vector{cmplx.Log(1+x[0]*x[0]) - x[1], square(1+x[0]*x[0]) + x[1]*x[1] - 4}
	}},
	{8, -1, 2, list{2, 1}, nil, nil, func(x vector) vector { return vector{-1, x[0]*x[0] + x[1]*x[1] - 25, x[0]*x[1] - 9} }},
	{9, -0.5, 1, list{0, 0}, nil, nil, func(x vector) vector {
		return vector{cmplx.Sin(math.Pi*x[0]/12) * cmplx.Cos(math.Pi*x[1]/16), 4*x[0] - 3*x[1]}
	}},
	{10, -1, 0, list{-10, 10}, nil, nil, func(x vector) vector {
		return vector{x[0] - x[1], -3*x[0]*x[0] + 2*x[0]*x[1] - x[1]*x[1] + 1}
	}},
	{11, -8.498464223, 0, list{4.9, 0.1}, nil, nil, func(x vector) vector {
		return vector{square(x[0]-5) + x[1]*x[1] - 25, x[1] - x[0]*x[0]}
	}},
	{12, -30, 0, list{0, 0}, nil, nil, func(x vector) vector {
		return vector{x[0]*x[0]/2 + x[1]*x[1] - x[0]*x[1] - 7*x[0] - 7*x[1], 25 - 4*x[0]*x[0] - x[1]*x[1]}
	}},
	{14, 9 - 2.875*math.Sqrt(7), 1, list{2, 2}, nil, nil, func(x vector) vector {
		return vector{square(x[0]-2) + square(x[1]-1), x[0] - 2*x[1] + 1, 1 - x[0]*x[0]/4 - x[1]*x[1]}
	}},
	{15, 306.5, 0, list{-2, 1}, nil, list{0.5, inf}, func(x vector) vector {
		return vector{rosenbrock(x), x[0]*x[1] - 1, x[0] + x[1]*x[1]}
	}},
	{18, 5, 0, list{2, 2}, list{2, 0}, list{50, 50}, func(x vector) vector {
		return vector{0.01*x[0]*x[0] + x[1]*x[1], x[0]*x[1] - 25, x[0]*x[0] + x[1]*x[1] - 25}
	}},
	{19, -6961.81388, 0, list{20.1, 5.84}, list{13, 0}, list{100, 100}, func(x vector) vector {
		return vector{power(x[0]-10, 3) + power(x[1]-20, 3), square(x[0]-5) + square(x[1]-5) - 100, 82.81 - square(x[1]-5) - square(x[0]-6)}
	}},
	{21, -99.96, 0, list{-1, -1}, list{2, -50}, list{50, 50}, func(x vector) vector {
		return vector{0.01*x[0]*x[0] + x[1]*x[1] - 100, 10*x[0] - x[1] - 10}
	}},
	{22, 1, 0, list{2, 2}, nil, nil, func(x vector) vector {
		return vector{square(x[0]-2) + square(x[1]-1), 2 - x[0] - x[1], x[1] - x[0]*x[0]}
	}},
	{23, 2, 0, list{3, 1}, filled(2, -50), filled(2, 50), func(x vector) vector {
		a, b := x[0]*x[0], x[1]*x[1]
		return vector{a + b, x[0] + x[1] - 1, a + b - 1, 9*a + b - 9, a - x[1], b - x[0]}
	}},
	{24, -1, 0, list{1, 0.5}, filled(2, 0), nil, func(x vector) vector {
		root := cmplx.Sqrt(3)
		return vector{(square(x[0]-3) - 9) * power(x[1], 3) / (27 * root), x[0]/root - x[1], x[0] + root*x[1], 6 - x[0] - root*x[1]}
	}},
	{26, 0, 1, list{-2.6, 2, 2}, nil, nil, func(x vector) vector {
		return vector{square(x[0]-x[1]) + power(x[1]-x[2], 4), (1+x[1]*x[1])*x[0] + power(x[2], 4) - 3}
	}},
	{27, 0.04, 1, list{2, 2, 2}, nil, nil, func(x vector) vector {
		return vector{0.01*square(x[0]-1) + square(x[1]-x[0]*x[0]), x[0] + x[2]*x[2] + 1}
	}},
	{28, 0, 1, list{-4, 1, 1}, nil, nil, func(x vector) vector {
		return vector{square(x[0]+x[1]) + square(x[1]+x[2]), x[0] + 2*x[1] + 3*x[2] - 1}
	}},
	{29, -16 * math.Sqrt2, 0, list{1, 1, 1}, nil, nil, func(x vector) vector {
		return vector{-x[0] * x[1] * x[2], 48 - x[0]*x[0] - 2*x[1]*x[1] - 4*x[2]*x[2]}
	}},
	{32, 1, 1, list{0.1, 0.7, 0.2}, filled(3, 0), nil, func(x vector) vector {
		return vector{square(x[0]+3*x[1]+x[2]) + 4*square(x[0]-x[1]), 1 - x[0] - x[1] - x[2], 6*x[1] + 4*x[2] - power(x[0], 3) - 3}
	}},
	{34, -math.Log(math.Log(10)), 0, list{0, 1.05, 2.9}, filled(3, 0), list{100, 100, 10}, func(x vector) vector {
		return vector{-x[0], x[1] - cmplx.Exp(x[0]), x[2] - cmplx.Exp(x[1])}
	}},
	{35, 1.0 / 9, 0, filled(3, 0.5), filled(3, 0), nil, func(x vector) vector {
		return vector{9 - 8*x[0] - 6*x[1] - 4*x[2] + 2*x[0]*(x[0]+x[1]+x[2]) + 2*x[1]*x[1] + x[2]*x[2], 3 - x[0] - x[1] - 2*x[2]}
	}},
	{37, -3456, 0, filled(3, 10), filled(3, 0), filled(3, 42), func(x vector) vector {
		return vector{-x[0] * x[1] * x[2], 72 - x[0] - 2*x[1] - 2*x[2], x[0] + 2*x[1] + 2*x[2]}
	}},
	{38, 0, 0, list{-3, -1, -3, -1}, filled(4, -10), filled(4, 10), func(x vector) vector {
		return vector{rosenbrock(x[:2]) + 90*square(x[3]-x[2]*x[2]) + square(1-x[2]) +
			10.1*(square(x[1]-1)+square(x[3]-1)) + 19.8*(x[1]-1)*(x[3]-1)}
	}},
	{39, -1, 2, filled(4, 2), nil, nil, func(x vector) vector {
		return vector{-x[0], x[1] - power(x[0], 3) - x[2]*x[2], x[0]*x[0] - x[1] - x[3]*x[3]}
	}},
	{40, -0.25, 3, filled(4, 0.8), nil, nil, func(x vector) vector {
		return vector{-x[0] * x[1] * x[2] * x[3], power(x[0], 3) + x[1]*x[1] - 1, x[0]*x[0]*x[3] - x[2], x[3]*x[3] - x[1]}
	}},
	{43, -44, 0, filled(4, 0), nil, nil, func(x vector) vector {
		a, b, c, d := x[0], x[1], x[2], x[3]
		return vector{a*a + b*b + 2*c*c + d*d - 5*a - 5*b - 21*c + 7*d, 8 - a*a - b*b - c*c - d*d - a + b - c + d,
			10 - a*a - 2*b*b - c*c - 2*d*d + a + d, 5 - 2*a*a - b*b - c*c - 2*a + b + d}
	}},
	{46, 0, 2, list{math.Sqrt2 / 2, 1.75, 0.5, 2, 2}, nil, nil, func(x vector) vector {
		return vector{square(x[0]-x[1]) + square(x[2]-1) + power(x[3]-1, 4) + power(x[4]-1, 6),
			x[0]*x[0]*x[3] + cmplx.Sin(x[3]-x[4]) - 1, x[1] + power(x[2], 4)*x[3]*x[3] - 2}
	}},
	{61, -143.6461422, 2, filled(3, 0), nil, nil, func(x vector) vector {
		return vector{4*x[0]*x[0] + 2*x[1]*x[1] + 2*x[2]*x[2] - 33*x[0] + 16*x[1] - 24*x[2], 3*x[0] - 2*x[1]*x[1] - 7, 4*x[0] - x[2]*x[2] - 11}
	}},
	{63, 961.7151721, 2, filled(3, 2), filled(3, 0), nil, func(x vector) vector {
		a, b, c := x[0], x[1], x[2]
		return vector{1000 - a*a - 2*b*b - c*c - a*b - a*c, 8*a + 14*b + 7*c - 56, a*a + b*b + c*c - 25}
	}},
	{64, 6299.842428, 0, filled(3, 1), filled(3, 1e-5), nil, func(x vector) vector {
		return vector{5*x[0] + 50000/x[0] + 20*x[1] + 72000/x[1] + 10*x[2] + 144000/x[2], 1 - 4/x[0] - 32/x[1] - 120/x[2]}
	}},
	{65, 0.9535288567, 0, list{-5, 5, 0}, list{-4.5, -4.5, -5}, list{4.5, 4.5, 5}, func(x vector) vector {
		return vector{square(x[0]-x[1]) + square(x[0]+x[1]-10)/9 + square(x[2]-5), 48 - x[0]*x[0] - x[1]*x[1] - x[2]*x[2]}
	}},
	{71, 17.0140173, 1, list{1, 5, 5, 1}, filled(4, 1), filled(4, 5), func(x vector) vector {
		a, b, c, d := x[0], x[1], x[2], x[3]
		return vector{a*d*(a+b+c) + c, a*a + b*b + c*c + d*d - 40, a*b*c*d - 25}
	}},
	{74, 5126.4981, 3, filled(4, 0), list{0, 0, -0.55, -0.55}, list{1200, 1200, 0.55, 0.55}, func(x vector) vector {
		wave := func(z complex128) complex128 { return 1000 * cmplx.Sin(z-0.25) }
		return vector{3*x[0] + 1e-6*power(x[0], 3) + 2*x[1] + 2e-6/3*power(x[1], 3),
			wave(-x[2]) + wave(-x[3]) + 894.8 - x[0], wave(x[2]) + wave(x[2]-x[3]) + 894.8 - x[1],
			wave(x[3]) + wave(x[3]-x[2]) + 1294.8, x[3] - x[2] + 0.55, x[2] - x[3] + 0.55}
	}},
	{77, 0.24150513, 2, filled(5, 2), nil, nil, func(x vector) vector {
		return vector{square(x[0]-1) + square(x[0]-x[1]) + square(x[2]-1) + power(x[3]-1, 4) + power(x[4]-1, 6),
			x[0]*x[0]*x[3] + cmplx.Sin(x[3]-x[4]) - 2*math.Sqrt2, x[1] + power(x[2], 4)*x[3]*x[3] - 8 - math.Sqrt2}
	}},
	{78, -2.91970041, 3, list{-2, 1.5, 2, -1, -1}, nil, nil, func(x vector) vector {
		a, b, c, d, e := x[0], x[1], x[2], x[3], x[4]
		return vector{a * b * c * d * e, a*a + b*b + c*c + d*d + e*e - 10, b*c - 5*d*e, a*a*a + b*b*b + 1}
	}},
	{79, 0.0787768209, 3, filled(5, 2), nil, nil, func(x vector) vector {
		a, b, c, d, e := x[0], x[1], x[2], x[3], x[4]
		return vector{square(a-1) + square(a-b) + square(b-c) + power(c-d, 4) + power(d-e, 4),
			a + b*b + c*c*c - 2 - 3*math.Sqrt2, b - c*c + d + 2 - 2*math.Sqrt2, a*e - 2}
	}},
	{100, 680.6300573, 0, list{1, 2, 0, 4, 0, 1, 1}, nil, nil, func(x vector) vector {
		a, b, c, d, e, f, g := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
		return vector{
			square(a-10) + 5*square(b-12) + power(c, 4) + 3*square(d-11) + 10*power(e, 6) + 7*f*f + power(g, 4) - 4*f*g - 10*f - 8*g,
			127 - 2*a*a - 3*power(b, 4) - c - 4*d*d - 5*e, 282 - 7*a - 3*b - 10*c*c - d + e,
			196 - 23*a - b*b - 6*f*f + 8*g, -4*a*a - b*b + 3*a*b - 2*c*c - 5*f + 11*g}
	}},
	// The book's 7049.330923 is not quite converged.
	{106, 7049.24802, 0, list{5000, 5000, 5000, 200, 350, 150, 225, 425},
		list{100, 1000, 1000, 10, 10, 10, 10, 10}, list{1e4, 1e4, 1e4, 1000, 1000, 1000, 1000, 1000}, func(x vector) vector {
			return vector{x[0] + x[1] + x[2], 1 - 0.0025*(x[3]+x[5]), 1 - 0.0025*(x[4]+x[6]-x[3]), 1 - 0.01*(x[7]-x[4]),
				x[0]*x[5] - 833.33252*x[3] - 100*x[0] + 83333.333, x[1]*x[6] - 1250*x[4] - x[1]*x[3] + 1250*x[3],
				x[2]*x[7] - 1250000 - x[2]*x[4] + 2500*x[4]}
		}},
	{113, 24.3062091, 0, list{2, 3, 5, 5, 1, 2, 7, 3, 6, 10}, nil, nil, func(x vector) vector {
		a, b, c, d, e, f, g, h, i, j := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9]
		return vector{
			a*a + b*b + a*b - 14*a - 16*b + square(c-10) + 4*square(d-5) + square(e-3) + 2*square(f-1) +
				5*g*g + 7*square(h-11) + 2*square(i-10) + square(j-7) + 45,
			105 - 4*a - 5*b + 3*g - 9*h, -10*a + 8*b + 17*g - 2*h, 8*a - 2*b - 5*i + 2*j + 12,
			-3*square(a-2) - 4*square(b-3) - 2*c*c + 7*d + 120, -5*a*a - 8*b - square(c-6) + 2*d + 40,
			-square(a-8)/2 - 2*square(b-4) - 3*e*e + f + 30, -a*a - 2*square(b-2) + 2*a*b - 14*e + 6*f,
			3*a - 6*b - 12*square(i-8) + 7*j}
	}},
}
