package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/klauspost/compress/zstd"

	"camber/internal/casefile"
	"camber/internal/parts"
	"camber/internal/result"
)

const (
	magic = "camber checkpoint\n"
	// Format 2 adds split elements and axes, which a reader of format 1 would pass over.
	// Format 3 has a flow in space in parts, no mesh of a generated wing, and other large meshes in pieces.
	format = 3
	// mostBytes bounds a section once it is decompressed.
	mostBytes = 1 << 40
)

// Names are a folder's checkpoints, newest first. The first exists only while it replaces the second.
var Names = [...]string{"checkpoint.new", "checkpoint", "checkpoint.previous"}

var errNewer = errors.New("it is from a newer version of Camber")

// The sections, in the order of the file.
const (
	headSection = iota
	initialSection
	stateSection
	recentSection
	sections
)

// Writer writes a run's checkpoints. It packs each part once, however often that is written.
type Writer struct {
	folder  string
	encoder *zstd.Encoder
	packed  [sections][]byte
	err     error
}

// NewWriter returns the writer of a run that has no state yet.
func NewWriter(folder, command string, identity casefile.Identity) *Writer {
	w := &Writer{folder: folder}
	w.encoder, w.err = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
	pack(w, headSection, store[storedHead](Checkpoint{Command: command, Case: identity}))
	w.SetInitial(result.Snapshot{})
	w.SetState(State{})
	return w
}

// SetInitial and SetState change what the next Write holds.
func (w *Writer) SetInitial(s result.Snapshot) { pack(w, initialSection, store[storedSnapshot](s)) }
func (w *Writer) SetState(s State) {
	w.fill(stateSection, func(to *gob.Encoder) error { return encodeState(to, store[storedState](s), longestPiece) })
}

func pack[T any](w *Writer, section int, value T) {
	w.fill(section, func(to *gob.Encoder) error { return to.Encode(value) })
}

func (w *Writer) fill(section int, encode func(*gob.Encoder) error) {
	if w.err == nil {
		var packed bytes.Buffer
		w.encoder.Reset(&packed)
		w.err = errors.Join(encode(gob.NewEncoder(w.encoder)), w.encoder.Close())
		w.packed[section] = bytes.Clone(packed.Bytes()) // the buffer may be twice as large
	}
}

// Write replaces the folder's checkpoint, and keeps the one before. Whenever it is cut short, one of them is whole.
func (w *Writer) Write(recent Recent) error {
	pack(w, recentSection, store[storedRecent](recent))
	if w.err != nil {
		return fmt.Errorf("checkpoint: %w", w.err)
	}
	// The ranks have synced their parts, but not the entries for them.
	if err := result.SyncFolder(filepath.Join(w.folder, parts.Folder)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	path := func(i int) string { return filepath.Join(w.folder, Names[i]) }
	err := result.WriteFile(path(0), func(file io.Writer) error {
		hash := sha256.New()
		both := io.MultiWriter(file, hash) // the file's buffer keeps any error
		both.Write(binary.LittleEndian.AppendUint32([]byte(magic), format))
		for _, section := range w.packed {
			both.Write(binary.LittleEndian.AppendUint64(nil, uint64(len(section))))
			both.Write(section)
		}
		_, err := file.Write(hash.Sum(nil))
		return err
	})
	if err != nil {
		return err
	}
	if err := os.Rename(path(1), path(2)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Rename(path(0), path(1)); err != nil {
		return err
	}
	return result.SyncFolder(w.folder)
}

// removePartsBut deletes the files of all other solutions, those of a run that was killed among them.
func (w *Writer) removePartsBut(kept []parts.ID) error {
	folder := filepath.Join(w.folder, parts.Folder)
	entries, _ := os.ReadDir(folder) // which small flows do not have
	for _, entry := range entries {
		if id := parts.IDOf(entry.Name()); id != 0 && !slices.Contains(kept, id) {
			if err := os.Remove(filepath.Join(folder, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

// Read returns the folder's newest whole checkpoint, or nil if it has none at all. Notices name the damaged ones.
func Read(folder string) (c *Checkpoint, notices []string, err error) {
	var failures []error
	for _, name := range Names {
		path := filepath.Join(folder, name)
		data, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err == nil {
			c, err = decode(data)
		}
		if err == nil {
			err = checkParts(c, folder)
		}
		if err == nil {
			return c, notices, nil
		}
		failures = append(failures, fmt.Errorf("%s cannot be used: %w", path, err))
		if errors.Is(err, errNewer) {
			break
		}
		notices = append(notices, fmt.Sprint(failures[len(failures)-1], "; going back to the one before"))
	}
	return nil, nil, errors.Join(failures...)
}

func checkParts(c *Checkpoint, folder string) error {
	for _, s := range c.Solutions() {
		for _, record := range s.Records {
			if _, err := record.Load(folder); err != nil {
				return err
			}
		}
	}
	return nil
}

func decode(data []byte) (*Checkpoint, error) {
	end := len(data) - sha256.Size
	if !bytes.HasPrefix(data, []byte(magic)) || end < len(magic)+4 || sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]) {
		return nil, errors.New("it is damaged or cut short")
	}
	if version := binary.LittleEndian.Uint32(data[len(magic):]); version > format {
		return nil, fmt.Errorf("%w, in format %d; this one reads formats up to %d", errNewer, version, format)
	}
	return decodeSections(data[len(magic)+4 : end])
}

func decodeSections(data []byte) (*Checkpoint, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(64<<20))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	var stored content
	for _, into := range [sections]any{&stored.Head, &stored.Initial, &stored.State, &stored.Recent} {
		if len(data) < 8 || binary.LittleEndian.Uint64(data) > uint64(len(data)-8) {
			return nil, errors.New("a section is longer than the file")
		}
		length := binary.LittleEndian.Uint64(data)
		if err := decoder.Reset(bytes.NewReader(data[8:][:length])); err != nil {
			return nil, err
		}
		from := gob.NewDecoder(io.LimitReader(decoder, mostBytes))
		err := from.Decode(into)
		if state, isState := into.(*storedState); isState && err == nil {
			err = decodePieces(from, state)
		}
		if err != nil {
			return nil, err
		}
		data = data[8+length:]
	}
	var c Checkpoint
	stored.link(loading, &c)
	return &c, nil
}
