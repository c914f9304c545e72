package wire

import (
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"
	"time"
)

type side struct {
	Element int32
	Face    uint8
	Place   [3]float64
}

type message struct {
	Name    string
	Sides   []side
	Blocks  [][]float64
	Pairs   [2][]int16
	Next    *side
	ByName  map[string][]side
	Enabled bool
}

// emptyToNil does to a message what Decode promises to.
func emptyToNil(v reflect.Value) {
	switch v.Kind() {
	case reflect.Slice:
		if v.Len() == 0 {
			v.SetZero()
		}
		eachPart(v, emptyToNil)
	case reflect.Array, reflect.Struct:
		eachPart(v, emptyToNil)
	case reflect.Map:
		for key, item := range v.Seq2() {
			if item.Len() == 0 {
				v.SetMapIndex(key, reflect.Zero(item.Type()))
			}
		}
	}
}

func TestRandomValuesComeBack(t *testing.T) {
	same := func(sent message) bool {
		got := Decode[message](Encode(sent))
		emptyToNil(reflect.ValueOf(&sent).Elem())
		return reflect.DeepEqual(got, sent)
	}
	if err := quick.Check(same, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func TestItCarriesWhatGobDoes(t *testing.T) {
	type mixed struct {
		At, Never time.Time
		Any, None any
		Monitor   func()
		Count     int
		hidden    int
	}
	at := time.Date(2020, 1, 2, 3, 4, 5, 6, time.UTC)
	got := Decode[*mixed](Encode(&mixed{At: at, Any: 2.5, Monitor: t.FailNow, Count: 7, hidden: 1}))
	if want := (&mixed{At: at, Any: 2.5, Count: 7}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
