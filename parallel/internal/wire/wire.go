// Package wire turns values into messages between the ranks of one program.
//
// It carries what package gob does, and like gob it drops functions, channels and unexported fields.
// But it has no limit on size, sends no description of the type, and copies arrays of numbers whole.
// Both ends must be the same binary on the same kind of processor, so nothing in this form may be stored.
package wire

import (
	"bytes"
	"encoding"
	"encoding/binary"
	"encoding/gob"
	"reflect"
	"sync"
	"unsafe"
)

// Encode returns a value's message.
func Encode[T any](value T) []byte {
	var e encoder
	e.value(reflect.ValueOf(&value).Elem())
	return e.data
}

// Decode returns the value of a message that Encode made from the same type. Empty slices become nil.
func Decode[T any](data []byte) (value T) {
	d := decoder{data}
	d.value(reflect.ValueOf(&value).Elem())
	if len(d.rest) > 0 {
		panic("wire: the ranks disagree on the type of a message")
	}
	return value
}

// method is how a type is carried.
type method int

const (
	byParts method = iota
	// whole is for a type that holds nothing but numbers, whose memory is copied.
	whole
	// byGob is for interfaces, and for types that encode themselves.
	byGob
)

var methods sync.Map // by reflect.Type

func methodOf(t reflect.Type) method {
	if known, found := methods.Load(t); found {
		return known.(method)
	}
	m := chooseMethod(t)
	methods.Store(t, m)
	return m
}

func chooseMethod(t reflect.Type) method {
	switch pointer := reflect.PointerTo(t); {
	case t.Kind() == reflect.Interface, pointer.Implements(reflect.TypeFor[gob.GobEncoder]()), pointer.Implements(reflect.TypeFor[encoding.BinaryMarshaler]()):
		return byGob
	case t.Kind() <= reflect.Complex128, t.Kind() == reflect.Array && methodOf(t.Elem()) == whole:
		return whole
	case t.Kind() != reflect.Struct:
		return byParts
	}
	for field := range t.Fields() {
		if !field.IsExported() || methodOf(field.Type) != whole {
			return byParts
		}
	}
	return whole
}

// memoryOf returns the bytes of an addressable value, and itemsOf those of a slice's items.
func memoryOf(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

func itemsOf(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(v.Type().Elem().Size()))
}

// eachPart visits the items of a slice or an array, or the exported fields of a struct.
func eachPart(v reflect.Value, visit func(reflect.Value)) {
	if v.Kind() != reflect.Struct {
		for i := range v.Len() {
			visit(v.Index(i))
		}
		return
	}
	for i := range v.NumField() {
		if field := v.Field(i); field.CanSet() {
			visit(field)
		}
	}
}

type encoder struct{ data []byte }

func (e *encoder) length(n int) { e.data = binary.AppendUvarint(e.data, uint64(n)) }

func (e *encoder) value(v reflect.Value) {
	switch m := methodOf(v.Type()); {
	case m == whole:
		e.data = append(e.data, memoryOf(v)...)
	case m == byGob:
		e.gob(v)
	case v.Kind() == reflect.String:
		e.length(v.Len())
		e.data = append(e.data, v.String()...)
	case v.Kind() == reflect.Slice && methodOf(v.Type().Elem()) == whole:
		e.length(v.Len())
		e.data = append(e.data, itemsOf(v)...)
	case v.Kind() == reflect.Slice:
		e.length(v.Len())
		eachPart(v, e.value)
	case v.Kind() == reflect.Array, v.Kind() == reflect.Struct:
		eachPart(v, e.value)
	case v.Kind() != reflect.Pointer && v.Kind() != reflect.Map:
	case v.IsNil():
		e.length(0)
	case v.Kind() == reflect.Pointer:
		e.length(1)
		e.value(v.Elem())
	default:
		e.length(1 + v.Len())
		key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		for entries := v.MapRange(); entries.Next(); {
			key.SetIterKey(entries)
			item.SetIterValue(entries)
			e.value(key)
			e.value(item)
		}
	}
}

func (e *encoder) gob(v reflect.Value) {
	var buffer bytes.Buffer
	if !v.IsZero() {
		if err := gob.NewEncoder(&buffer).EncodeValue(v.Addr()); err != nil {
			panic("wire: " + err.Error())
		}
	}
	e.length(buffer.Len())
	e.data = append(e.data, buffer.Bytes()...)
}

type decoder struct{ rest []byte }

func (d *decoder) length() int {
	n, size := binary.Uvarint(d.rest)
	d.rest = d.rest[size:]
	return int(n)
}

func (d *decoder) take(n int) (data []byte) {
	data, d.rest = d.rest[:n], d.rest[n:]
	return data
}

// value fills in a zero value.
func (d *decoder) value(v reflect.Value) {
	switch m := methodOf(v.Type()); {
	case m == whole:
		copy(memoryOf(v), d.take(int(v.Type().Size())))
	case m == byGob:
		d.gob(v)
	case v.Kind() == reflect.String:
		v.SetString(string(d.take(d.length())))
	case v.Kind() == reflect.Slice:
		d.slice(v)
	case v.Kind() == reflect.Array, v.Kind() == reflect.Struct:
		eachPart(v, d.value)
	case v.Kind() == reflect.Pointer && d.length() > 0:
		v.Set(reflect.New(v.Type().Elem()))
		d.value(v.Elem())
	case v.Kind() == reflect.Map:
		d.table(v)
	}
}

func (d *decoder) slice(v reflect.Value) {
	n := d.length()
	if n == 0 {
		return
	}
	v.Set(reflect.MakeSlice(v.Type(), n, n))
	if methodOf(v.Type().Elem()) == whole {
		copy(itemsOf(v), d.take(len(itemsOf(v))))
	} else {
		eachPart(v, d.value)
	}
}

func (d *decoder) table(v reflect.Value) {
	entries := d.length() - 1
	if entries < 0 {
		return
	}
	v.Set(reflect.MakeMapWithSize(v.Type(), entries))
	for range entries {
		key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		d.value(key)
		d.value(item)
		v.SetMapIndex(key, item)
	}
}

func (d *decoder) gob(v reflect.Value) {
	if data := d.take(d.length()); len(data) > 0 {
		if err := gob.NewDecoder(bytes.NewReader(data)).DecodeValue(v.Addr()); err != nil {
			panic("wire: " + err.Error())
		}
	}
}
