package record

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

// flock is missing on some cluster file systems, and holds only within one machine on others. So a run also keeps
// a lease: a file that it rewrites as long as it lives. Watching that file change needs no common clock.
const leaseName = ".lease"

// locking holds the times and the system call that a lock is taken with, which tests replace.
type locking struct {
	// A lease is rewritten every renewal, and is void if it stays the same for expiry.
	renewal, expiry time.Duration
	// patience lets the ranks of a killed job die.
	patience time.Duration
	host     string
	flock    func(file int, how int) error
}

func systemLocking() locking {
	host, _ := os.Hostname()
	return locking{renewal: 2 * time.Second, expiry: 15 * time.Second, patience: 3 * time.Second, host: host, flock: syscall.Flock}
}

// lock keeps other runs out of a folder.
type lock struct {
	folder *os.File
	lease  string
	// stop ends the renewals, and stopped says that they have ended.
	stop, stopped chan struct{}
}

// take makes the output folder, and locks it.
func (l locking) take(path string) (*lock, error) {
	if err := os.MkdirAll(path, 0o755); err != nil {
		return nil, fmt.Errorf("output folder: %w", err)
	}
	folder, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("output folder: %w", err)
	}
	held := &lock{folder: folder, lease: path + string(filepath.Separator) + leaseName, stop: make(chan struct{}), stopped: make(chan struct{})}
	err = l.flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	for started := time.Now(); err == syscall.EWOULDBLOCK && time.Since(started) < l.patience; {
		time.Sleep(50 * time.Millisecond)
		err = l.flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	}
	if err == syscall.EWOULDBLOCK {
		err = fs.ErrExist
	} else { // any other error is that of a file system without locks
		err = l.takeLease(held.lease, err == nil)
	}
	if err == nil {
		go held.renew(l)
		return held, nil
	}
	folder.Close()
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("output folder %s is in use by another run; give another with --out", path)
	}
	return nil, fmt.Errorf("output folder %s cannot be written: %w", path, errors.Unwrap(err))
}

// takeLease returns fs.ErrExist if another run holds it. With flocked set, no other run on this machine does.
func (l locking) takeLease(path string, flocked bool) error {
	if old, err := os.ReadFile(path); err == nil {
		isOwnHosts := strings.HasPrefix(string(old), l.host+"\n")
		for started := time.Now(); !(flocked && isOwnHosts) && time.Since(started) < l.expiry; {
			time.Sleep(l.renewal / 4)
			if now, err := os.ReadFile(path); err != nil {
				return l.writeLease(path, os.O_CREATE|os.O_EXCL)
			} else if string(now) != string(old) {
				return fs.ErrExist
			}
		}
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return l.writeLease(path, os.O_CREATE|os.O_EXCL)
}

// writeLease opens and closes the file each time, since only that makes NFS show a change to other machines.
func (l locking) writeLease(path string, flags int) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = fmt.Fprintf(file, "%s\n%016x\n", l.host, rand.Uint64())
	return err
}

func (held *lock) renew(l locking) {
	defer close(held.stopped)
	for {
		select {
		case <-held.stop:
			return
		case <-time.After(l.renewal):
			l.writeLease(held.lease, 0) // a disk that fails will fail the next checkpoint too
		}
	}
}

func (held *lock) release() error {
	close(held.stop)
	<-held.stopped
	return errors.Join(os.Remove(held.lease), held.folder.Close())
}
