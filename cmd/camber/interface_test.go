package main

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"camber/internal/casefile"
	"camber/internal/result"
)

func TestCommandLineIsFrozen(t *testing.T) {
	t.Parallel()
	present := []string{fmt.Sprintf("status converged %d, failed %d, bad input %d, stopped short %d", converged, failed, badInput, stoppedShort)}
	for _, name := range commandNames() {
		present = append(present, "command "+name)
	}
	new(options).flagSet().VisitAll(func(f *pflag.Flag) {
		line := "flag --" + f.Name
		if f.NoOptDefVal == "" {
			line += " VALUE"
		}
		if key, isShort := shortFlags[f.Name]; isShort {
			line += " for " + key
		}
		present = append(present, line)
		if f.Shorthand != "" {
			present = append(present, "flag -"+f.Shorthand+" for --"+f.Name)
		}
	})
	checkFrozen(t, "testdata/command-line.txt", present)
}

func TestResultFieldsAreFrozen(t *testing.T) {
	t.Parallel()
	checkFrozen(t, "testdata/result-fields.txt", resultFields("", reflect.TypeFor[result.Result]()))
}

// resultFields lists the JSON values within a type, by path and kind.
func resultFields(path string, t reflect.Type) (lines []string) {
	switch t.Kind() {
	case reflect.Pointer:
		return resultFields(path, t.Elem())
	case reflect.Slice, reflect.Array:
		return resultFields(path+"[]", t.Elem())
	case reflect.Map:
		return resultFields(path+".*", t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if name != "-" {
				lines = append(lines, resultFields(strings.TrimPrefix(path+"."+name, "."), field.Type)...)
			}
		}
		return lines
	}
	return []string{path + " " + t.Kind().String()}
}

// The keys and keywords are found as a user finds them: from the refusal of nonsense.
const nonsense = "zzzzzzzzzzzz"

var (
	keyList     = regexp.MustCompile(`the keys here are (.*)`)
	keywordList = regexp.MustCompile(`must be ((?:"[^"]*"(?:, | or )?)+)`)
	quotedWord  = regexp.MustCompile(`"([^"]*)"`)
)

// sampleCases are those that each keyword is tried in.
var sampleCases = []struct{ kind, path string }{
	{"airfoils", releaseFolder + "/airfoil.toml"},
	{"wings", releaseFolder + "/wing.toml"},
}

func TestCaseKeysAreFrozen(t *testing.T) {
	t.Parallel()
	var present []string
	for _, key := range caseKeys("") {
		present = append(append(present, key), keywordsOf(key)...)
	}
	checkFrozen(t, "testdata/case-keys.txt", present)
}

// refusal returns why an override is refused, or "" if it is not.
func refusal(path, override string) string {
	// The Reynolds number lets any model be chosen.
	if _, err := casefile.Load(path, []string{"flow.model=euler", "flow.reynolds=1000", override}); err != nil {
		return err.Error()
	}
	return ""
}

// caseKeys lists the keys under a name, or the name itself if it is a key. A list of tables stands as its first.
func caseKeys(name string) (keys []string) {
	if name == "boundary" {
		return []string{name + ".NAME"}
	}
	for _, prefix := range []string{strings.TrimPrefix(name+".", "."), name + ".1."} {
		match := keyList.FindStringSubmatch(refusal("", prefix+nonsense+"=1"))
		if match == nil {
			continue
		}
		for inner := range strings.SplitSeq(match[1], ", ") {
			keys = append(keys, caseKeys(prefix+inner)...)
		}
		return keys
	}
	return []string{name}
}

// keywordsOf lists a key's keywords, and the kinds of case that take each.
func keywordsOf(key string) (lines []string) {
	ending := ""
	if strings.HasSuffix(key, "constraints") {
		ending = ">=0.1"
	}
	for _, sample := range sampleCases {
		list := keywordList.FindString(refusal(sample.path, key+"="+nonsense+ending))
		for _, word := range quotedWord.FindAllStringSubmatch(list, -1) {
			line := key + " = " + word[1]
			lines = append(lines, without([]string{line}, lines)...)
			if refusal(sample.path, key+"="+word[1]+ending) == "" {
				lines = append(lines, line+", for "+sample.kind)
			}
		}
	}
	return lines
}
