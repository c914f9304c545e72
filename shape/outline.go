package shape

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// outline is a file's points at unit chord, from the trailing edge over the
// upper surface and back, with no point repeated but the trailing edge.
type outline struct {
	points []vertex
	nose   int // the leading edge, which lies at the origin
	// corners holds the indices of the points where the surface has a kink, in order.
	corners []int
	// origin, chord and angle give its place, size and direction among the points as they came.
	origin       complex128
	chord, angle float64
}

// samePoint is the distance in chords below which two points are one.
const samePoint = 1e-9

// newOutline finds the leading edge, trailing edge and corners of a loop of points. Without mayBeTurned, the chord is taken along x.
func newOutline(loop []vertex, mayBeTurned bool) (o outline, notices []string, err error) {
	rough := 0.0
	if mayBeTurned {
		rough = roughAngle(loop)
	}
	if math.Abs(rough) > steepestTurn {
		return o, nil, fmt.Errorf("line %d: the outline stands upright; the first column must be x, along the chord", loop[0].line)
	}
	loop = alongAngle(loop, rough)
	left, right := extent(loop)
	size := right - left
	if !(size > 1e-100 && size < 1e100) {
		return o, nil, fmt.Errorf("the points span %g along x, which cannot be a chord", size)
	}
	corner := complex(left, imag(loop[0].z))
	unit := func(z complex128) complex128 { return (z - corner) / complex(size, 0) }
	for i := range loop {
		loop[i].z = unit(loop[i].z)
		if !(math.Abs(imag(loop[i].z)) <= 1) {
			return o, nil, fmt.Errorf("line %d: the outline is taller than it is long; the first column must be x, along the chord", loop[i].line)
		}
	}
	loop, notices, err = fromTailToTail(loop)
	if err != nil {
		return o, nil, err
	}
	corners, isPolygon := asPolygon(loop)
	if isPolygon {
		loop = corners
	}
	if err := checkOrder(loop); err != nil {
		return o, nil, err
	}
	if !isPolygon && facesBackward(loop) {
		return o, nil, errors.New("the airfoil faces backward: x must grow from the leading edge to the trailing edge")
	}
	o = outline{points: loop, nose: leadingEdge(loop, unit(0))}
	isTurned := func() bool { return mayBeTurned && (rough != 0 || math.Abs(chordAngle(o.points, o.nose)) > leastTurn) }
	if isTurned() {
		o.nose = turnedLeadingEdge(loop, unit(0))
	}
	if o.nose == 0 || o.nose == len(loop)-1 || real(trailingEdge(loop)-loop[o.nose].z) < 0.5 {
		return o, nil, fmt.Errorf("line %d: too few points on one side of the leading edge", loop[o.nose].line)
	}
	notices = append(notices, o.markCorners(isPolygon)...)

	o.origin = (corner + o.points[o.nose].z*complex(size, 0)) * cmplx.Rect(1, rough)
	if isTurned() {
		fine := chordAngle(o.points, o.nose)
		o.points, o.angle = alongAngle(o.points, fine), rough+fine
	}
	nose := o.points[o.nose].z
	chord := real(trailingEdge(o.points)) - real(nose)
	for i := range o.points {
		o.points[i].z = (o.points[i].z - nose) / complex(chord, 0)
	}
	o.chord = chord * size
	return o, notices, nil
}

// fromTailToTail orders a loop of about unit chord counterclockwise, starting and ending at the trailing edge.
func fromTailToTail(loop []vertex) (ordered []vertex, notices []string, err error) {
	loop = slices.CompactFunc(loop, func(a, b vertex) bool { return cmplx.Abs(a.z-b.z) < samePoint })
	if len(loop) < fewestPoints {
		return nil, nil, tooFewPoints(len(loop))
	}
	if closed := closePolygon(loop); len(closed) > len(loop) {
		notices = []string{fmt.Sprintf("the outline was given a last side from line %d to line %d", loop[len(loop)-1].line, loop[0].line)}
		loop = closed
	}
	if isMonotone(loop) {
		return nil, nil, fmt.Errorf("line %d: the points end after one surface; both are needed, or the first point again for a flat one", loop[len(loop)-1].line)
	}
	if polygonArea(polygon(loop)) < 0 {
		slices.Reverse(loop)
	}
	loop, err = startAtTail(loop)
	if err != nil {
		return nil, nil, err
	}
	loop, onTail, err := completeTail(loop)
	if err != nil {
		return nil, nil, err
	}
	for range 2 {
		loop = loop[baseLength(loop):]
		slices.Reverse(loop)
	}
	if len(loop) < fewestPoints {
		return nil, nil, tooFewPoints(len(loop))
	}
	return loop, append(notices, onTail...), nil
}

func polygon(points []vertex) []Point {
	corners := make([]Point, len(points))
	for i, p := range points {
		corners[i] = Point{real(p.z), imag(p.z)}
	}
	return corners
}

// startAtTail cuts a counterclockwise loop at its rightmost point, unless it
// is cut near there already.
func startAtTail(loop []vertex) ([]vertex, error) {
	first, last := loop[0], loop[len(loop)-1]
	if max(first.x(), last.x()) > 0.99 {
		return loop, nil
	}
	if math.Abs(first.x()-last.x()) > 0.1 {
		return nil, openOutline(first, last)
	}
	if cmplx.Abs(first.z-last.z) < samePoint {
		loop = loop[1:]
	}
	n, tail := len(loop), 0
	for i, p := range loop {
		if p.x() > loop[tail].x() {
			tail = i
		}
	}
	// The tail point stands at both ends. If the edge is open, one of the two
	// is then taken for a part of its base.
	cut := make([]vertex, n+1)
	for i := range cut {
		cut[i] = loop[(tail+i)%n]
	}
	return cut, nil
}

func openOutline(a, b vertex) error {
	return fmt.Errorf("lines %d and %d: the outline ends at %.0f%% and %.0f%% of the chord and does not close; the file may be cut short",
		a.line, b.line, 100*a.x(), 100*b.x())
}

// completeTail repeats the trailing edge for a file that lists it only once.
func completeTail(loop []vertex) ([]vertex, []string, error) {
	n := len(loop)
	first, last := loop[0], loop[n-1]
	gap := first.z - last.z
	end, short, before := first, last, loop[n-2]
	if real(gap) < 0 {
		end, short, before = last, first, loop[1]
	}
	missing, spacing := math.Abs(real(gap)), cmplx.Abs(short.z-before.z)
	switch {
	case missing <= 1.5*math.Abs(imag(gap)) && missing < 0.05, missing < spacing/10:
		return loop, nil, nil
	case missing > 0.055 || missing > max(2*spacing, 0.002):
		return nil, nil, openOutline(first, last)
	}
	notices := []string{fmt.Sprintf("the surface that ends at line %d was continued to the trailing edge", short.line)}
	// An edge that could be reached only by a kink is an open one.
	const kink = 0.2
	if step := short.z - before.z; real(step) > 0 && math.Abs(cmplx.Phase((end.z-short.z)/step)) > kink {
		end = vertex{short.z + step*complex(missing/real(step), 0), short.line}
	}
	if real(gap) < 0 {
		return slices.Insert(loop, 0, end), notices, nil
	}
	return append(loop, end), notices, nil
}

// baseLength returns how many leading points lie on the flat base of a blunt
// trailing edge: they run steeply up to a corner.
func baseLength(loop []vertex) int {
	for i := 1; i < len(loop)/2; i++ {
		step, next := loop[i].z-loop[i-1].z, loop[i+1].z-loop[i].z
		if math.Abs(real(step)) > 0.6*math.Abs(imag(step)) {
			break
		}
		if math.Abs(cmplx.Phase(next/step)) > math.Pi/4 {
			return i
		}
	}
	return 0
}

// An outline is at most longestOutline chords around. It turns by more than sharpestBend only at its edges, and at the lip of a cove.
const longestOutline, sharpestBend = 4, 0.75 * math.Pi

// isLip reports whether a counterclockwise loop turns back at point i around a thin wedge of the body. A mistyped point
// makes such a wedge too, but the outline is smooth without it. Points out of order make two, or one of the air.
func isLip(loop []vertex, i int) bool {
	const smooth = 20 * degree
	if i < 2 || i+2 >= len(loop) {
		return false
	}
	turn := func(a, b, c int) float64 { return cmplx.Phase((loop[c].z - loop[b].z) / (loop[b].z - loop[a].z)) }
	isStray := math.Abs(turn(i-2, i-1, i+1)) < smooth && math.Abs(turn(i-1, i+1, i+2)) < smooth
	return turn(i-1, i, i+1) > 0 && !isStray && max(math.Abs(turn(i-2, i-1, i)), math.Abs(turn(i, i+1, i+2))) < sharpestBend
}

// checkOrder finds faults too large to be rounding. Slight crossings of a thin
// tail are left for the fit to mend.
func checkOrder(loop []vertex) error {
	const rounding = 2e-3
	coarse := []vertex{loop[0]}
	for _, p := range loop[1:] {
		if cmplx.Abs(p.z-coarse[len(coarse)-1].z) > rounding {
			coarse = append(coarse, p)
		}
	}
	travel := 0.0
	for i := 1; i < len(coarse)-1; i++ {
		step, next := coarse[i].z-coarse[i-1].z, coarse[i+1].z-coarse[i].z
		travel += cmplx.Abs(step)
		if travel > longestOutline || coarse[i].x() > 0.01 && math.Abs(cmplx.Phase(next/step)) > sharpestBend && !isLip(coarse, i) {
			return fmt.Errorf("line %d: the outline doubles back on itself; a point is mistyped or out of order", coarse[i].line)
		}
	}
	front := slices.DeleteFunc(slices.Clone(coarse), func(p vertex) bool { return p.x() > 0.9 })
	if i, j, found := findCrossing(polygon(front)); found && j < len(front)-1 {
		return crossingAt(front[i], front[j])
	}
	if polygonArea(polygon(loop)) < 1e-6 {
		return errors.New("the outline encloses no area")
	}
	return nil
}

// facesBackward reports whether the end at large x is clearly round and thicker than the end at small x.
// A blunt base or a wedge at large x does not count as round.
func facesBackward(loop []vertex) bool {
	// Over a quarter of the distance, a wedge keeps a quarter of its depth, and a round end half.
	const roundShare = 0.35
	nose, tail, base := depthAt(loop, 0.03), depthAt(loop, 0.97), cmplx.Abs(loop[0].z-loop[len(loop)-1].z)
	isRound := base < tail/2 && tail-base > roundShare*(depthAt(loop, 0.88)-base)
	return isRound && tail > 2*nose && depthAt(loop, 0.75) > depthAt(loop, 0.25)
}

func crossingAt(a, b vertex) error {
	return fmt.Errorf("lines %d and %d: the outline crosses itself near x = %.3g", min(a.line, b.line), max(a.line, b.line), a.x())
}

// depthAt returns the polygon's thickness at a station.
func depthAt(loop []vertex, x float64) float64 {
	depth := 0.0
	for i := 1; i < len(loop); i++ {
		if a, b := loop[i-1].z, loop[i].z; (real(a) < x) != (real(b) < x) {
			y := imag(a) + (x-real(a))*imag(b-a)/real(b-a)
			depth += math.Copysign(1, real(a-b)) * y
		}
	}
	return depth
}
