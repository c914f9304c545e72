package result

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
)

// Write puts result.json into an existing folder, and whichever of history.csv,
// polar.csv, surface.csv, flow.vtu and surface.vtu the run has data for. A file that fails
// does not keep the others from being written.
func Write(folder string, run *Run) error {
	var failures []error
	write := func(name string, content func(io.Writer) error) {
		failures = append(failures, WriteFile(filepath.Join(folder, name), content))
	}
	write("result.json", func(w io.Writer) error { return writeJSON(w, run.Result) })
	if rows := historyRows(run); len(rows) > 1 {
		write("history.csv", rows.write)
	}
	if run.Result.Sweep != "" {
		write("polar.csv", polarRows(run.Result.Points).write)
	}
	if rows := surfaceRows(run.Final); len(rows) > 1 {
		write("surface.csv", rows.write)
	}
	for i, flow := range run.Final.Flows {
		if flow.Field != nil && len(flow.Field.Arrays) > 0 {
			write(FileName("flow", i, ".vtu"), func(w io.Writer) error { return writeVTU(w, flow.Field) })
		} else if i < len(run.Volumes) && run.Volumes[i] != nil {
			write(FileName("flow", i, ".vtu"), run.Volumes[i])
		}
		// A wall without a flow is still the surface mesh.
		if surface := flow.Surface(); surface != nil {
			write(FileName("surface", i, ".vtu"), func(w io.Writer) error { return writeVTU(w, surface) })
		}
	}
	return errors.Join(failures...)
}

// FileName returns that of a point's file. The first point's has no number.
func FileName(stem string, point int, extension string) string {
	if point == 0 {
		return stem + extension
	}
	return fmt.Sprint(stem, "-", point+1, extension)
}

// WriteFile replaces the file at path with what content writes, through a
// buffer. If anything fails, the old file stays as it was.
func WriteFile(path string, content func(io.Writer) error) error {
	err := replace(path, content)
	if err == nil {
		return nil
	}
	// The temporary name would only confuse.
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = onPath.Err
	} else if onLink, ok := errors.AsType[*os.LinkError](err); ok {
		err = onLink.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func replace(path string, content func(io.Writer) error) error {
	// os.CreateTemp would make the file private, whatever the umask.
	folder, name := filepath.Split(path)
	temporary := fmt.Sprintf("%s.%s.%x.tmp", folder, name, rand.Uint64())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	defer file.Close()
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err := content(buffer); err != nil {
		return err
	}
	for _, finish := range []func() error{buffer.Flush, file.Sync, file.Close} {
		if err := finish(); err != nil {
			return err
		}
	}
	if err := os.Rename(temporary, path); err != nil {
		return err
	}
	return SyncFolder(cmp.Or(folder, "."))
}

// SyncFolder makes a folder's new and renamed entries outlast a crash, which syncing the files does not.
// A file system that cannot sync folders is no error.
func SyncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := folder.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}
