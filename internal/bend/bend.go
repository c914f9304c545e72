// Package bend turns the outer part of a wing up or down, together with the space around it.
//
// A wing with a winglet is lofted, meshed and designed unrolled, with its sections in planes of constant y. A [Bend] then maps
// the whole space. It lays the wing's line along a curve without stretching it, and keeps each section at right angles to that.
// So the boundary layers keep their shape, and every mesher serves a winglet at any angle.
//
// Each place is carried rigidly by an anchor on the line. With s along the unrolled line and n across it, the anchor σ solves
//
//	s = σ + (√(n² + b²) − b) tan φ(σ).
//
// The places of one anchor lie on a hyperbola that leans by φ. That lean grows faster than the line turns, so the hyperbolas cannot cross.
// All angles fade out toward the plane of symmetry and the far field, which stay where they are.
package bend

import (
	"errors"
	"math"
	"math/cmplx"

	"camber/mesh"
	"camber/mesh/element"
)

// Bend is the map for one wing. Angles are in radians, and positive upward.
type Bend struct {
	// Y and Z are where the unrolled line passes the middle of the first turn. Tilt is that line's own angle.
	Y    float64 `json:"y"`
	Z    float64 `json:"z"`
	Tilt float64 `json:"tilt"`
	// Turns follow each other outboard, and do not overlap.
	Turns []Turn `json:"turns"`
	// Root is the y of the plane of symmetry. The angles are whole for x from Front to Back, and up to
	// a distance from the first turn that is Reach times that from the turn's mirror image.
	Root  float64 `json:"root"`
	Front float64 `json:"front"`
	Back  float64 `json:"back"`
	Reach float64 `json:"reach"`
}

// Turn is a smooth change of the line's angle, from At - Half to At + Half along the line.
type Turn struct {
	At    float64 `json:"at"`
	Half  float64 `json:"half"`
	Angle float64 `json:"angle"`
	// Room is the largest size of the angle that the mesh is made for.
	Room float64 `json:"room"`
}

// MostTurning bounds the sum of the turns' sizes. The map's Jacobian is at least 1 - MostTurning / (2 mostLean).
const MostTurning, mostLean = 120 * math.Pi / 180, 75 * math.Pi / 180

// roundness is b over the first turn's half length.
const roundness = 0.4

// Pose is what a design changes of a bend: an angle that is added to the first turn, and its Y and Z.
// It is a point, so that it can follow a wing's control points.
type Pose = mesh.Point

// Pose returns the bend's own.
func (b *Bend) Pose() Pose { return Pose{0, b.Y, b.Z} }

// Posed returns the bend whose own pose is another's given one.
func (b *Bend) Posed(pose Pose) *Bend {
	posed := *b
	posed.Y, posed.Z, posed.Turns = pose[1], pose[2], append([]Turn{}, b.Turns...)
	posed.Turns[0].Angle += pose[0]
	return &posed
}

// Check reports what keeps a stored bend from being one.
func (b *Bend) Check() error {
	end, room := math.Inf(-1), 0.0
	for _, turn := range b.Turns {
		if !(turn.Half > 0 && turn.At-turn.Half >= end && turn.Room > 0 && math.Abs(turn.Angle) <= MostTurning) {
			return errors.New("its winglet's turns overlap, or are out of range")
		}
		end, room = turn.At+turn.Half, room+turn.Room
	}
	if !(room > 0 && room <= 1.001*MostTurning && b.Reach > 0 && b.Reach < 1 && b.Y > b.Root && b.Front < b.Back && math.Abs(b.Tilt) < math.Pi/2) {
		return errors.New("its winglet is out of range")
	}
	return nil
}

// cellTurn is the angle through which one element of a default mesh turns.
const cellTurn = 20 * math.Pi / 180

// Density returns the cells that the turns need, for each unit of y on the unrolled wing. A nil bend needs none.
func (b *Bend) Density(y float64) (cells float64) {
	for i := 0; b != nil && i < len(b.Turns); i++ {
		turn := b.Turns[i]
		u := ((y-b.Y)/math.Cos(b.Tilt) - turn.At) / turn.Half
		cells += turn.Room / cellTurn / (2 * turn.Half) / math.Pow(1+u*u, 1.5) * 1.5
	}
	return cells
}

// Map returns where a point of the unrolled space goes. A nil bend leaves it in place.
func (b *Bend) Map(p mesh.Point, pose Pose) mesh.Point {
	if b == nil {
		return p
	}
	y, z, moves := b.mapped(inputs(p, pose))
	if !moves {
		return p
	}
	return mesh.Point{p[0], real(y), real(z)}
}

// Pullback turns a derivative by the mapped point into those by the point and by the pose. It differentiates by a complex step.
func (b *Bend) Pullback(p mesh.Point, pose Pose, byMapped mesh.Point) (byPoint mesh.Point, byPose Pose) {
	const step = 1e-30
	var by [6]float64
	for k := range by {
		stepped := inputs(p, pose)
		stepped[k] += complex(0, step)
		y, z, moves := b.mapped(stepped)
		if !moves {
			return byMapped, Pose{}
		}
		by[k] = (imag(y)*byMapped[1] + imag(z)*byMapped[2]) / step
	}
	return mesh.Point{by[0] + byMapped[0], by[1], by[2]}, Pose(by[3:])
}

func inputs(p mesh.Point, pose Pose) (all [6]complex128) {
	for k := range 3 {
		all[k], all[3+k] = complex(p[k], 0), complex(pose[k], 0)
	}
	return all
}

// mapped returns the y and z of a point, given with a pose, unless that stays in place.
func (b *Bend) mapped(in [6]complex128) (y, z complex128, moves bool) {
	if b == nil {
		return 0, 0, false
	}
	extra, dy, dz := in[3], in[1]-in[4], in[2]-in[5]
	sine, cosine := sincos(complex(b.Tilt, 0))
	s, n := cosine*dy+sine*dz, cosine*dz-sine*dy
	share := b.share(in[0], dy, dz, 2*(in[4]-complex(b.Root, 0)))
	if share == 0 {
		return 0, 0, false
	}
	anchor, moves := b.anchor(s, n)
	if !moves {
		return 0, 0, false
	}
	// The line is followed from the start of the first turn up to the anchor.
	along, angle := complex(b.Turns[0].At-b.Turns[0].Half, 0), complex(b.Tilt, 0)
	y, z = in[4]+along*cosine, in[5]+along*sine
	advance := func(length, angle complex128) {
		sine, cosine := sincos(angle)
		y, z = y+length*cosine, z+length*sine
	}
	for _, turn := range b.Turns {
		start, end, size := complex(turn.At-turn.Half, 0), complex(turn.At+turn.Half, 0), share*(complex(turn.Angle, 0)+extra)
		if real(anchor) <= real(start) {
			break
		} else if real(anchor) < real(end) {
			end = anchor
		}
		advance(start-along, angle)
		for q, weight := range gauss.Weights {
			advance(complex(weight, 0)*(end-start), angle+size*turn.done(start+complex(gauss.Points[q][0], 0)*(end-start)))
		}
		along, angle, extra = end, angle+size*turn.done(end), 0
	}
	advance(s-along, angle)
	advance(n, angle+math.Pi/2)
	return y, z, true
}

var gauss = element.Line.Quadrature(15)

// share returns how much of the angles a place has. Its offset from the first turn is dy and dz, and that turn's from its mirror image is apart.
func (b *Bend) share(x, dy, dz, apart complex128) complex128 {
	var beyond complex128
	if real(x) > b.Back {
		beyond = x - complex(b.Back, 0)
	} else if real(x) < b.Front {
		beyond = x - complex(b.Front, 0)
	}
	rest := dz*dz + beyond*beyond
	switch square := (dy*dy + rest) / ((dy+apart)*(dy+apart) + rest); {
	case real(square) <= b.Reach*b.Reach:
		return 1
	case real(square) < 1-1e-9:
		u := complex(math.Log(real(square)), imag(square)/real(square)) / complex(2*math.Log(b.Reach), 0)
		return u * u * (3 - 2*u)
	}
	return 0
}

// anchor returns that of a place, unless it lies before the first turn.
func (b *Bend) anchor(s, n complex128) (anchor complex128, found bool) {
	first, last := b.Turns[0], b.Turns[len(b.Turns)-1]
	low, high, round := first.At-first.Half, last.At+last.Half, complex(roundness*first.Half, 0)
	away := cmplx.Sqrt(n*n+round*round) - round
	if most := real(away) * math.Tan(mostLean); real(s)+most <= low {
		return 0, false
	} else if real(s)-most >= high {
		return complex(high, 0), true
	}
	// Newton's method is kept inside a bracket. Its last step also gives the imaginary part.
	for place, steps := (low+high)/2, 0; ; steps++ {
		lean, rate := b.lean(place)
		miss := complex(place, 0) + away*complex(math.Tan(lean), 0) - s
		anchor = complex(place, 0) - miss/complex(1+real(away)*rate/(math.Cos(lean)*math.Cos(lean)), 0)
		if math.Abs(real(anchor)-place) < 1e-12*first.Half || steps > 100 {
			return anchor, true
		} else if real(miss) > 0 {
			high = place
		} else {
			low = place
		}
		place = real(anchor)
		if !(place > low && place < high) || steps%8 == 7 {
			place = (low + high) / 2
		}
	}
}

// lean returns φ at an anchor, and its derivative. Each turn has a share of its range.
func (b *Bend) lean(anchor float64) (lean, rate float64) {
	const step = 1e-30
	var done complex128
	room := 0.0
	for _, turn := range b.Turns {
		done, room = done+complex(turn.Room, 0)*turn.done(complex(anchor, step)), room+turn.Room
	}
	return mostLean * (2*real(done)/room - 1), 2 * mostLean * imag(done) / step / room
}

// done rises smoothly from 0 before the turn to 1 after it.
func (t Turn) done(along complex128) complex128 {
	u := (along - complex(t.At, 0)) * complex(1/t.Half, 0)
	if real(u) <= -1 {
		return 0
	} else if real(u) >= 1 {
		return 1
	}
	return 0.5 + u*(15.0/16+u*u*(3.0/16*u*u-10.0/16))
}

// sincos is for an angle whose imaginary part is tiny.
func sincos(angle complex128) (sine, cosine complex128) {
	s, c := math.Sincos(real(angle))
	return complex(s, c*imag(angle)), complex(c, -s*imag(angle))
}
