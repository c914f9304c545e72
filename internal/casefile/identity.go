package casefile

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
)

// Identity holds the value of each key that decides a case's results. A file stands as the hash of its content.
type Identity map[string]string

// joinsCells is in the identity of a Plot3D grid whose cells may be joined. Earlier versions never joined them.
const joinsCells = "joining of cells"

// JoinsCells reports whether a Plot3D grid's cells were joined as mesh.join says.
func (i Identity) JoinsCells() bool { return i[joinsCells] != "" }

// Identity leaves out the limits on iterations and the choice of output files, which a resumed run may change.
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
				if shown != "" && k.name != "iterations" && k.name != "cgns" {
					identity[name] = shown
				}
			}
		}
	}
	for _, file := range c.namedFiles() {
		identity[file.Name] = hashOf(file.Path)
	}
	if given := c.Mesh.Given; given != nil && given.MapFile != "" && !c.Mesh.KeepsCells {
		identity[joinsCells] = "true"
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
