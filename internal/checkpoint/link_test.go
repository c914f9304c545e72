package checkpoint

import (
	"bytes"
	"encoding/gob"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"camber/opt/fidelity"
)

// filler gives every field, at any depth, a value that is not zero and differs from its neighbours'.
type filler struct {
	t     *testing.T
	count int
}

func (f *filler) fill(v reflect.Value) {
	f.count++
	switch {
	case v.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			if !field.IsExported() {
				f.t.Fatalf("%v.%s is not exported, so it cannot be stored", v.Type(), field.Name)
			}
			f.fill(value)
		}
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.fill(v.Elem())
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		}
		for i := range v.Len() {
			f.fill(v.Index(i))
		}
	case v.Kind() == reflect.Map:
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		f.fill(key)
		f.fill(value)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key, value)
	case v.Kind() == reflect.String:
		v.SetString(strconv.Itoa(f.count))
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(int64(1 + f.count%127))
	case v.CanUint():
		v.SetUint(uint64(1 + f.count%127))
	default:
		v.SetFloat(float64(f.count))
	}
}

func filled[T any](t *testing.T) (value T) {
	(&filler{t: t}).fill(reflect.ValueOf(&value).Elem())
	return value
}

// differences names the fields in which a value differs from a filled one.
func differences(path string, got, want reflect.Value) (paths []string) {
	switch {
	case reflect.DeepEqual(got.Interface(), want.Interface()):
		return nil
	case got.Kind() == reflect.Struct:
		for i := range got.NumField() {
			paths = append(paths, differences(path+"."+got.Type().Field(i).Name, got.Field(i), want.Field(i))...)
		}
		return paths
	case got.Kind() == reflect.Pointer && !got.IsNil():
		return differences(path, got.Elem(), want.Elem())
	case got.Kind() == reflect.Slice && got.Len() == want.Len():
		paths = differences(path+"[0]", got.Index(0), want.Index(0))
	}
	if paths == nil {
		return []string{path}
	}
	return paths
}

func TestEveryFieldInUseSurvivesTheFile(t *testing.T) {
	want, folder := filled[Checkpoint](t), t.TempDir()
	w := NewWriter(folder, want.Command, want.Case)
	w.SetInitial(want.Initial)
	w.SetState(want.State)
	if err := w.Write(want.Recent); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(filepath.Join(folder, Names[1]))
	got, err := decode(data)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range differences("Checkpoint", reflect.ValueOf(*got), reflect.ValueOf(want)) {
		// A stored mesh is conforming. Leaves stand for its mortars.
		if !strings.HasSuffix(path, ".Mortars") {
			t.Errorf("%s is lost; add it to its stored type and to that type's link method", path)
		}
	}
}

// retiredField held what only the release's error bar needed.
const retiredField = ".Corrected"

func TestEveryStoredFieldIsLoaded(t *testing.T) {
	want := filled[content](t)
	var loaded Checkpoint
	want.link(loading, &loaded)
	for _, path := range differences("content", reflect.ValueOf(store[content](loaded)), reflect.ValueOf(want)) {
		if !strings.HasSuffix(path, retiredField) {
			t.Errorf("%s is stored, and nothing takes it up", path)
		}
	}
}

// A type of another package could change without a word, and take the format with it.
func TestStoredTypesHoldNoTypeInUse(t *testing.T) {
	own := reflect.TypeFor[content]()
	var check func(path string, held reflect.Type)
	check = func(path string, held reflect.Type) {
		if held.PkgPath() != "" && (held.PkgPath() != own.PkgPath() || !strings.HasPrefix(held.Name(), "stored")) {
			t.Errorf("%s is of the type %v", path, held)
		}
		switch held.Kind() {
		case reflect.Struct:
			for field := range held.Fields() {
				check(path+"."+field.Name, field.Type)
			}
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
			check(path, held.Elem())
		}
	}
	for section := range own.Fields() {
		check(section.Name, section.Type)
	}
}

func TestTasksKeepTheirNumbers(t *testing.T) {
	for number, task := range []fidelity.Task{fidelity.Adapting, fidelity.Refreshing, fidelity.Stepping, fidelity.Estimating, fidelity.Finished} {
		if int(task) != number {
			t.Errorf("the task stored as %d is now %d", number, task)
		}
	}
}

func TestLongListsComeBackFromTheirPieces(t *testing.T) {
	var stream bytes.Buffer
	var got storedState
	from, want := gob.NewDecoder(&stream), filled[storedState](t)
	if err := errors.Join(encodeState(gob.NewEncoder(&stream), filled[storedState](t), 1), from.Decode(&got)); err != nil {
		t.Fatal(err)
	}
	if len(got.Meshes[1].Elements) != 1 || len(got.Points[1].Nodes) != 1 {
		t.Errorf("the first message has more than its share: %+v", got)
	}
	if err := decodePieces(from, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%v: %v", differences("State", reflect.ValueOf(got), reflect.ValueOf(want)), err)
	}
}
