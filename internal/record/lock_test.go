package record

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The file systems here are Lustre as mounted by default, and NFS or Lustre with locks that are local to a machine.
func TestALeaseHoldsWhereFlockDoesNot(t *testing.T) {
	for name, flock := range map[string]func(int, int) error{
		"missing": func(int, int) error { return syscall.ENOSYS },
		"local":   func(int, int) error { return nil },
	} {
		on := func(host string, expiry time.Duration) locking {
			return locking{renewal: 10 * time.Millisecond, expiry: expiry, host: host, flock: flock}
		}
		folder := t.TempDir()
		first, err := on("a", time.Minute).take(folder)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := on("b", time.Minute).take(folder); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Errorf("%s: a second machine got %v", name, err)
		}
		// The first run is killed, and leaves its lease behind.
		close(first.stop)
		<-first.stopped
		second, err := on("b", 50*time.Millisecond).take(folder)
		if err != nil {
			t.Fatalf("%s: after a kill: %v", name, err)
		}
		if err := second.release(); err != nil {
			t.Error(err)
		}
		if left, _ := os.ReadDir(folder); len(left) > 0 {
			t.Errorf("%s: %v is left", name, left)
		}
	}
}

func TestALeaseOfThisMachineIsNotWaitedFor(t *testing.T) {
	l, folder := systemLocking(), t.TempDir()
	l.expiry = time.Hour
	killed, err := l.take(folder)
	if err != nil {
		t.Fatal(err)
	}
	close(killed.stop)
	killed.folder.Close()
	if next, err := l.take(folder); err != nil || next.release() != nil {
		t.Error(err)
	}
}
