package casefile

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"

	"camber/internal/bend"
)

// Identity holds the value of each key that decides a case's results. A file stands as the hash of its content.
type Identity map[string]string

// reading is in the identity of a case whose geometry is read otherwise than by the first release.
const reading = "reading of the geometry"

// IsAsReleased reports whether the identity's geometry was read as [Case.AsReleased] says.
func (i Identity) IsAsReleased() bool { return i[reading] == "" }

// DiffersFromRelease reports whether the first release could have read the case's geometry otherwise.
func (c *Case) DiffersFromRelease() bool {
	for i := 1; i < len(c.Sections); i++ {
		if inner, outer := c.Sections[i-1], c.Sections[i]; math.Atan2(math.Abs(outer.Z-inner.Z), outer.Y-inner.Y) > bend.Steep {
			return true
		}
	}
	return c.Mesh.Given != nil && c.Mesh.Given.MapFile != ""
}

// Identity leaves out the limits on iterations and what is only reported, which a resumed run may change.
func (c *Case) Identity() Identity {
	identity := Identity{"adapt": strconv.FormatBool(c.Adapt.Present)}
	for _, table := range tableNames {
		length, isList := c.lengths()[table]
		for i := 0; table != "flow" && (i < length || !isList && i == 0); i++ {
			for _, k := range c.keys(table, i) {
				name, shown := pathOf(table, k.name), k.show()
				if isList {
					name = keyInList(table, i, k.name)
				}
				if shown != "" && !slices.Contains([]string{"iterations", "cgns", "off_design"}, k.name) {
					identity[name] = shown
				}
			}
		}
	}
	for _, file := range c.namedFiles() {
		identity[file.Name] = hashOf(file.Path)
	}
	if c.DiffersFromRelease() && !c.AsReleased {
		identity[reading] = "2"
	}
	for _, b := range c.Boundaries {
		identity[boundaryTable+"."+b.Name] = b.Kind
	}
	return identity
}

func hashOf(path string) string {
	hash := sha256.New()
	// A pipe has been read already.
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		if file, err := os.Open(path); err == nil {
			defer file.Close()
			io.Copy(hash, file)
		}
	}
	return fmt.Sprintf("a file with the hash %.8x", hash.Sum(nil))
}

// Change names a way in which the case differs from an earlier one, or is empty.
// A key that the earlier release lacked counts only if it is given.
func (c *Case) Change(earlier Identity) string {
	now := c.Identity()
	for _, name := range slices.Sorted(maps.Keys(now)) {
		if _, known := earlier[name]; !known && c.Origins[name] != "" {
			return fmt.Sprintf("%s was unset, and is %s", name, now[name])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(earlier)) {
		if now[name] != earlier[name] {
			return fmt.Sprintf("%s was %s, and is %s", name, earlier[name], cmp.Or(now[name], "unset"))
		}
	}
	return ""
}

func (c *Case) lengths() map[string]int {
	return map[string]int{points: len(c.Points), sections: len(c.Sections), bodies: len(c.Bodies)}
}
