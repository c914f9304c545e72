package bend

import (
	"fmt"
	"math"
	"slices"

	"camber/mesh"
	"camber/shape"
)

// Steep is the angle from which a panel begins a winglet. A flatter one keeps its sections upright, as a wing with dihedral is drawn.
const Steep = 25 * math.Pi / 180

const (
	// A turn takes blendChords local chords on each side of its kink, and at most blendShare of the panel there.
	blendChords, blendShare = 0.25, 0.45
	// A kink below leastTurn is left out.
	leastTurn = 1e-6
	// The angles are whole out to reachMargin times the winglet's length.
	reachMargin = 1.15
)

// panelOf returns the length and the angle of the line from a section's leading edge to the next one's, seen from ahead.
func panelOf(w shape.Wing, inner int) (length, angle float64) {
	from, to := w[inner].LeadingEdge, w[inner+1].LeadingEdge
	return math.Hypot(to[1]-from[1], to[2]-from[2]), math.Atan2(to[2]-from[2], to[1]-from[1])
}

// Unroll returns a wing with its winglet laid flat, and the bend that restores it with its kinks blended.
// The winglet starts at the first steep panel that has more of the wing inboard than outboard. A wing without one is returned as it is, with no bend.
func Unroll(w shape.Wing) (shape.Wing, *Bend, error) {
	lengths, angles, total := make([]float64, len(w)-1), make([]float64, len(w)-1), 0.0
	for i := range lengths {
		lengths[i], angles[i] = panelOf(w, i)
		total += lengths[i]
	}
	kink, inboard := 0, 0.0
	for ; kink < len(angles) && (inboard < total/2 || math.Abs(angles[kink]) <= Steep || math.Abs(angles[kink]-angles[kink-1]) <= leastTurn); kink++ {
		inboard += lengths[kink]
		if w[kink+1].LeadingEdge[1] <= w[kink].LeadingEdge[1] {
			return nil, nil, fmt.Errorf("the panel from section %d to %d stands upright, and may do so only as a winglet, in the outer half of the wing's line", kink+1, kink+2)
		}
	}
	if kink == len(angles) {
		return w, nil, nil
	}
	flat, b := slices.Clone(w), &Bend{Tilt: angles[kink-1]}
	sine, cosine := math.Sincos(b.Tilt)
	place, along, turning := w[kink].LeadingEdge, 0.0, 0.0
	for i := kink; i < len(w); i++ {
		turn := Turn{}
		if i < len(angles) {
			turn.Angle, turn.Half = angles[i]-angles[i-1], min(blendChords*w[i].Chord, blendShare*min(lengths[i-1], lengths[i]))
		}
		// A blend cuts its corner, and so shortens the line on both sides.
		cut := turn.shortening()
		along -= cut
		flat[i].LeadingEdge[1], flat[i].LeadingEdge[2] = place[1]+along*cosine, place[2]+along*sine
		if i == kink {
			b.Y, b.Z = flat[i].LeadingEdge[1], flat[i].LeadingEdge[2]
		}
		if math.Abs(turn.Angle) > leastTurn {
			turn.At, turn.Room = (flat[i].LeadingEdge[1]-b.Y)/cosine, math.Abs(turn.Angle)
			b.Turns, turning = append(b.Turns, turn), turning+turn.Room
		}
		if i < len(angles) {
			along += lengths[i] - cut
		}
	}
	if turning > 1.0001*MostTurning {
		return nil, nil, fmt.Errorf("the winglet turns by %.0f degrees in all, and may turn by %.0f", turning*180/math.Pi, MostTurning*180/math.Pi)
	}
	b.cover(flat)
	return flat, b, nil
}

// shortening returns by how much the way from the turn's start to its kink is longer than half the turn.
func (t Turn) shortening() float64 {
	if math.Abs(t.Angle) <= leastTurn {
		return 0
	}
	chord := 0.0
	for q, weight := range gauss.Weights {
		chord += 2 * t.Half * weight * math.Cos(t.Angle*(real(t.done(complex(t.Half*(2*gauss.Points[q][0]-1), 0)))-0.5))
	}
	return chord/(2*math.Cos(t.Angle/2)) - t.Half
}

// cover sets the region in which the angles are whole, to hold the winglet of an unrolled wing.
func (b *Bend) cover(flat shape.Wing) {
	tip := flat[len(flat)-1]
	length := reachMargin*(tip.LeadingEdge[1]-b.Y)/math.Cos(b.Tilt) + 0.1*tip.Chord
	b.Root, b.Front, b.Back = flat[0].LeadingEdge[1], math.Inf(1), math.Inf(-1)
	b.Reach = length / (length + 2*(b.Y-b.Root))
	for _, s := range flat {
		b.Front, b.Back = min(b.Front, s.LeadingEdge[0]-s.Chord), max(b.Back, s.LeadingEdge[0]+2*s.Chord)
	}
}

// freeShare is the outer share of a flat wing's half span that a design may turn.
const freeShare = 0.15

// Loosen returns a bend whose first turn a design may change, up to a right angle in all. A wing that has none gets one of no angle.
func Loosen(b *Bend, flat shape.Wing) *Bend {
	if b == nil {
		root, tip := flat[0].LeadingEdge, flat[len(flat)-1].LeadingEdge
		y := tip[1] - freeShare*(tip[1]-root[1])
		nose, tail := flat.At(0, y), flat.At(1, y)
		b = &Bend{Y: y, Z: nose[2], Tilt: math.Atan2(tip[2]-nose[2], tip[1]-y), Turns: []Turn{{Half: min(blendChords*distance(nose, tail), blendShare*(tip[1]-y))}}}
		b.cover(flat)
	}
	loose, others := b.Posed(b.Pose()), 0.0
	for _, turn := range b.Turns[1:] {
		others += turn.Room
	}
	loose.Turns[0].Room = max(b.Turns[0].Room, math.Pi/2-others)
	return loose
}

func distance(a, b mesh.Point) float64 { return math.Hypot(a[0]-b[0], a[2]-b[2]) }
