package result

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"

	"camber/parallel"
)

func writeVTU(w io.Writer, f *Field) error {
	if err := f.Check(); err != nil {
		return err
	}
	return WriteVolume(parallel.Self(), w, f)
}

// WriteVolume writes the ranks' fields, one after another, as a single piece of a VTK XML unstructured grid.
// Each rank compresses its own values, and rank 0 alone needs a writer. It is collective, also after an error.
//
// Arrays are inline and in base64, which keeps the file well-formed XML. A rank without cells needs no arrays.
func WriteVolume(comm *parallel.Comm, w io.Writer, f *Field) error {
	type extent struct {
		Points, Cells int
		Arrays        []Array
	}
	own := extent{Points: len(f.Points), Cells: len(f.Cells)}
	for _, array := range f.Arrays {
		own.Arrays = append(own.Arrays, Array{Name: array.Name, Components: array.Components})
	}
	var before, total extent
	for rank, other := range parallel.AllGather(comm, own) {
		if rank == comm.Rank() {
			before = total
		}
		total.Points, total.Cells = total.Points+other.Points, total.Cells+other.Cells
		if other.Arrays != nil {
			total.Arrays = other.Arrays
		}
	}
	out := &vtkStream{comm: comm, w: w}
	// Before version 2.1, VTK ordered two edges of a hexahedron the other way round.
	out.text(xml.Header + `<VTKFile type="UnstructuredGrid" version="2.2" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">`)
	out.text("<UnstructuredGrid>")
	out.text(fmt.Sprintf(`<Piece NumberOfPoints="%d" NumberOfCells="%d">`, total.Points, total.Cells))
	out.text("<PointData>")
	for i, array := range total.Arrays {
		out.startArray(8 * array.Components * before.Points)
		if own.Points > 0 {
			out.addFloats(f.Arrays[i].Values)
		}
		out.endArray("Float64", array.Name, array.Components)
	}
	out.text("</PointData>\n<Points>")
	out.startArray(8 * 3 * before.Points)
	for _, point := range f.Points {
		out.addFloats(point[:])
	}
	out.endArray("Float64", "Points", 3)
	out.text("</Points>\n<Cells>")
	out.cells(f.Cells, before.Points, before.Cells)
	out.text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
	return out.err
}

// vtkBlock is the size in bytes of the blocks that are compressed one by one. Only an array's last may be shorter.
const vtkBlock = 1 << 16

// vtkStream writes markup and arrays, and keeps the first error. The sizes of an
// array's blocks come before them in the file, so each rank holds its part of one array, compressed.
type vtkStream struct {
	comm       *parallel.Comm
	w          io.Writer
	err        error
	buffer     bytes.Buffer
	compressor *zlib.Writer
	// Of the array under way: share and packed describe the whole blocks so far, and the block being filled lacks some bytes.
	share   vtkShare
	packed  []byte
	filling []byte
	lacking int
}

// vtkShare describes a rank's part of an array. Head and Tail are the bytes, not compressed, of the blocks
// that it has in common with the ranks before and after it. Sizes are those of its own blocks, compressed.
type vtkShare struct {
	Head, Tail []byte
	Sizes      []int
}

func (s *vtkStream) write(data []byte) {
	if s.err == nil {
		_, s.err = s.w.Write(data)
	}
}

func (s *vtkStream) text(line string) {
	if s.comm.Rank() == 0 {
		s.write([]byte(line + "\n"))
	}
}

// compress returns a block compressed, until the next call.
func (s *vtkStream) compress(block []byte) []byte {
	// The level is valid, and writing to memory cannot fail.
	if s.compressor == nil {
		s.compressor, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed)
	}
	s.buffer.Reset()
	s.compressor.Reset(&s.buffer)
	_, _ = s.compressor.Write(block)
	_ = s.compressor.Close()
	return s.buffer.Bytes()
}

func (s *vtkStream) cells(cells []Cell, pointsBefore, cellsBefore int) {
	orders, first := map[Cell][]int{}, pointsBefore
	s.startArray(8 * pointsBefore)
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
	end := pointsBefore
	s.startArray(8 * cellsBefore)
	for _, cell := range cells {
		end += cell.Shape.Count(cell.Order)
		s.add(uint64(end), 8)
	}
	s.endArray("Int64", "offsets", 1)
	s.startArray(cellsBefore)
	for _, cell := range cells {
		s.add(vtkTypes[cell.Shape], 1)
	}
	s.endArray("UInt8", "types", 1)
}

// startArray is told how many of the array's bytes are on earlier ranks.
func (s *vtkStream) startArray(before int) {
	s.share, s.packed, s.filling, s.lacking = vtkShare{}, s.packed[:0], s.filling[:0], vtkBlock-before%vtkBlock
}

func (s *vtkStream) addFloats(values []float64) {
	for _, x := range values {
		s.add(math.Float64bits(x), 8)
	}
}

// add appends the low bytes of one value to the array under way.
func (s *vtkStream) add(bits uint64, size int) {
	s.filling, s.lacking = binary.LittleEndian.AppendUint64(s.filling, bits)[:len(s.filling)+size], s.lacking-size
	if s.lacking > 0 {
		return
	}
	if len(s.filling) < vtkBlock {
		s.share.Head = slices.Clone(s.filling)
	} else {
		block := s.compress(s.filling)
		s.packed, s.share.Sizes = append(s.packed, block...), append(s.share.Sizes, len(block))
	}
	s.filling, s.lacking = s.filling[:0], vtkBlock
}

func (s *vtkStream) endArray(kind, name string, components int) {
	s.share.Tail = s.filling
	shares := parallel.Gather(s.comm, s.share)
	if s.comm.Rank() != 0 {
		parallel.Send(s.comm, 0, s.packed)
		s.comm.Flush()
		return
	}
	// common holds the block that ends in each rank's head, and then the array's last if that is short.
	var sizes []int
	var open []byte
	common := make([][]byte, len(shares)+1)
	closeBlock := func(rank int) {
		common[rank] = slices.Clone(s.compress(open))
		sizes, open = append(sizes, len(common[rank])), open[:0]
	}
	for rank, share := range shares {
		if share.Head != nil {
			open = append(open, share.Head...)
			closeBlock(rank)
		}
		sizes, open = append(sizes, share.Sizes...), append(open, share.Tail...)
	}
	partial := len(open) // 0 says that the last block is full
	if partial > 0 {
		closeBlock(len(shares))
	}
	var escaped bytes.Buffer
	s.err = cmp.Or(s.err, xml.EscapeText(&escaped, []byte(name)))
	s.text(fmt.Sprintf(`<DataArray type="%s" Name="%s" NumberOfComponents="%d" format="binary">`, kind, &escaped, components))
	var header []byte
	for _, n := range slices.Concat([]int{len(sizes), vtkBlock, partial}, sizes) {
		header = binary.LittleEndian.AppendUint64(header, uint64(n))
	}
	// VTK wants the header and the data each padded on its own.
	s.write(base64.StdEncoding.AppendEncode(nil, header))
	encoder := base64.NewEncoder(base64.StdEncoding, s.w) // which keeps its first error for Close
	encoder.Write(s.packed)
	for rank := 1; rank < len(shares); rank++ {
		encoder.Write(common[rank])
		encoder.Write(parallel.Receive[[]byte](s.comm, rank))
	}
	encoder.Write(common[len(shares)])
	s.err = cmp.Or(s.err, encoder.Close())
	s.text("\n</DataArray>")
}
