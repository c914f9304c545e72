package casefile

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"camber/internal/bend"
)

// follows reports whether the next section lies further along y, in the direction of a sign, or on a winglet that leans back no more than it may.
func follows(s, next Section, sign float64) bool {
	rise, run := math.Abs(next.Z-s.Z), math.Copysign(1, sign)*(next.Y-s.Y)
	return run > 0 || rise > 0 && math.Atan2(rise, run) <= 1.0001*bend.MostTurning
}

// isFullSpan reports whether the sections run from one side of y = 0 to the other. A half wing
// may too, if its root is its widest section and lies a little short of 0.
func (l *loader) isFullSpan() bool {
	const farthestRoot = 0.25 // of the tip's y
	first, last := l.Sections[0], l.Sections[len(l.Sections)-1]
	tapers := !slices.ContainsFunc(l.Sections[1:], func(s Section) bool { return s.Chord >= first.Chord })
	isHalf := tapers && first.Y < 0 && -first.Y < farthestRoot*last.Y
	return first.Y*last.Y < 0 && !isHalf
}

// halveSpan keeps the half with y >= 0 of sections that run from tip to tip, root first.
func (l *loader) halveSpan() error {
	given, last := l.Sections, len(l.Sections)-1
	for i := 1; i <= last; i++ {
		isRootAgain := 2*i == last+1 && given[i].Y == 0 && given[i-1].Y == 0
		if !follows(given[i-1], given[i], given[last].Y) && !isRootAgain {
			return l.failInList(sections, i, "y", fmt.Sprintf("must run one way from tip to tip, but %s follows %s",
				formatNumber(given[i].Y), formatNumber(given[i-1].Y)))
		}
	}
	var half []int
	for i := (last + 1) / 2; i <= last; i++ {
		if key := unmirroredKey(given[i], given[last-i], math.Abs(given[last].Y)); key != "" {
			return l.failInList(sections, i, key, fmt.Sprintf("the sections run from tip to tip, but this one is not the mirror image of section %d about y = 0; "+
				"only a symmetric wing can be solved, so make the halves equal, or give one half from y = 0 outward", last-i+1))
		}
		half = append(half, i)
	}
	// Between the two innermost sections the wing does not change.
	if last%2 == 1 && given[half[0]].Y != 0 {
		half = slices.Insert(half, 0, half[0])
	}
	l.keepHalf(half)
	return nil
}

// leftHalf returns the indices, root first, of sections that run between a root at y = 0 and a tip below it, or else nil.
// Where the list ends at y = 0, only a wider section there tells that this is the root.
func (l *loader) leftHalf() (half []int) {
	for i, s := range l.Sections {
		if s.Y > 0 {
			return nil
		}
		half = append(half, i)
	}
	first, last := l.Sections[0], l.Sections[len(half)-1]
	if last.Y == 0 && last.Chord > first.Chord {
		slices.Reverse(half)
	}
	for n := 1; n < len(half); n++ {
		if !follows(l.Sections[half[n-1]], l.Sections[half[n]], -1) {
			return nil
		}
	}
	if l.Sections[half[0]].Y != 0 {
		return nil
	}
	return half
}

// keepHalf keeps the sections with these indices, on the side of y >= 0.
func (l *loader) keepHalf(half []int) {
	given, origins := l.Sections, maps.Clone(l.Origins)
	l.Sections = nil
	for n, i := range half {
		section := given[i]
		section.Y = math.Abs(section.Y)
		l.Sections = append(l.Sections, section)
		for _, key := range keyNames(sections) {
			l.Origins[keyInList(sections, n, key)] = origins[keyInList(sections, i, key)]
		}
	}
	l.Sections[0].Y = 0
}

// unmirroredKey names a key in which two sections are not mirror images, or is empty.
func unmirroredKey(a, b Section, semispan float64) string {
	const rounding = 1e-9
	for _, value := range []struct {
		key        string
		difference float64
	}{
		{"y", (a.Y + b.Y) / semispan}, {"x", (a.X - b.X) / semispan}, {"z", (a.Z - b.Z) / semispan},
		{"chord", a.Chord/b.Chord - 1}, {"twist", a.Twist - b.Twist},
	} {
		if math.Abs(value.difference) > rounding {
			return value.key
		}
	}
	if a.Airfoil != b.Airfoil {
		return "airfoil"
	}
	return ""
}
