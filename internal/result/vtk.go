package result

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"
)

// writeVTU writes a VTK XML unstructured grid. Arrays are inline and in base64,
// which keeps the file well-formed XML and only one array in memory at a time.
func writeVTU(w io.Writer, f *Field) error {
	if err := f.Check(); err != nil {
		return err
	}
	out := newVTKStream(w)
	// Before version 2.1, VTK ordered two edges of a hexahedron the other way round.
	out.text(xml.Header + `<VTKFile type="UnstructuredGrid" version="2.2" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">`)
	out.text("<UnstructuredGrid>")
	out.text(fmt.Sprintf(`<Piece NumberOfPoints="%d" NumberOfCells="%d">`, len(f.Points), len(f.Cells)))
	out.text("<PointData>")
	for _, array := range f.Arrays {
		for _, x := range array.Values {
			out.add(math.Float64bits(x), 8)
		}
		out.endArray("Float64", array.Name, array.Components)
	}
	out.text("</PointData>\n<Points>")
	for _, point := range f.Points {
		for _, x := range point {
			out.add(math.Float64bits(x), 8)
		}
	}
	out.endArray("Float64", "Points", 3)
	out.text("</Points>\n<Cells>")
	out.cells(f.Cells)
	out.text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
	return out.err
}

// vtkBlock is the size in bytes of the blocks that are compressed one by one.
const vtkBlock = 1 << 18

// vtkStream writes markup and arrays, and keeps the first error.
type vtkStream struct {
	w          io.Writer
	err        error
	compressor *zlib.Writer
	// Of the array under way:
	block      []byte
	compressed bytes.Buffer
	sizes      []uint64 // of its compressed blocks
}

func newVTKStream(w io.Writer) *vtkStream {
	compressor, err := zlib.NewWriterLevel(nil, zlib.BestSpeed)
	return &vtkStream{w: w, err: err, compressor: compressor}
}

func (s *vtkStream) keep(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *vtkStream) text(line string) {
	_, err := fmt.Fprintln(s.w, line)
	s.keep(err)
}

func (s *vtkStream) cells(cells []Cell) {
	orders, first := map[Cell][]int{}, 0
	for _, cell := range cells {
		if orders[cell] == nil {
			orders[cell] = vtkOrder(cell)
		}
		for _, node := range orders[cell] {
			s.add(uint64(first+node), 8)
		}
		first += len(orders[cell])
	}
	s.endArray("Int64", "connectivity", 1)
	end := 0
	for _, cell := range cells {
		end += cell.Shape.Count(cell.Order)
		s.add(uint64(end), 8)
	}
	s.endArray("Int64", "offsets", 1)
	for _, cell := range cells {
		s.add(vtkTypes[cell.Shape], 1)
	}
	s.endArray("UInt8", "types", 1)
}

// add appends the low bytes of one value to the array under way.
func (s *vtkStream) add(bits uint64, size int) {
	s.block = binary.LittleEndian.AppendUint64(s.block, bits)[:len(s.block)+size]
	if len(s.block) == vtkBlock {
		s.compress()
	}
}

func (s *vtkStream) compress() {
	before := s.compressed.Len()
	s.compressor.Reset(&s.compressed)
	_, err := s.compressor.Write(s.block)
	s.keep(err)
	s.keep(s.compressor.Close())
	s.block, s.sizes = s.block[:0], append(s.sizes, uint64(s.compressed.Len()-before))
}

func (s *vtkStream) endArray(kind, name string, components int) {
	partial := len(s.block) // 0 says that the last block is full
	if partial > 0 {
		s.compress()
	}
	var header []byte
	for _, n := range append([]uint64{uint64(len(s.sizes)), vtkBlock, uint64(partial)}, s.sizes...) {
		header = binary.LittleEndian.AppendUint64(header, n)
	}
	var escaped bytes.Buffer
	s.keep(xml.EscapeText(&escaped, []byte(name)))
	s.text(fmt.Sprintf(`<DataArray type="%s" Name="%s" NumberOfComponents="%d" format="binary">`, kind, &escaped, components))
	// VTK wants the header and the data each padded on its own.
	for _, part := range [][]byte{header, s.compressed.Bytes()} {
		encoder := base64.NewEncoder(base64.StdEncoding, s.w)
		_, err := encoder.Write(part)
		s.keep(err)
		s.keep(encoder.Close())
	}
	s.text("\n</DataArray>")
	s.compressed.Reset()
	s.sizes = s.sizes[:0]
}
