// Package outfile writes the files that commands produce.
//
// Invariant: after any call, failed or interrupted, each file holds either all
// of its old content or all of its new content, and no input has changed. New
// content goes to a temporary file beside the target, and is renamed into place.
package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/lst-compiler/lstc/internal/diag"
)

// Inputs are the files that a command reads, and so must not write. They are
// known by identity, so that no link or other spelling of a path hides one.
type Inputs []fs.FileInfo

// Add records the file at path, if there is one.
func (in *Inputs) Add(path string) {
	if info, err := os.Stat(path); err == nil {
		*in = append(*in, info)
	}
}

func (in Inputs) contain(info fs.FileInfo) bool {
	return info.Mode().IsRegular() && slices.ContainsFunc(in, func(input fs.FileInfo) bool { return os.SameFile(input, info) })
}

// Check returns the reason that Write would refuse path, so that a command can
// fail before it starts on long work.
func Check(path string, inputs Inputs) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
		}
	case err != nil:
		return failure(path, err)
	case info.IsDir():
		return diag.Errorf(diag.Pos{}, "cannot write %s: it is a folder", path).WithHint("Name a file in it.")
	case inputs.contain(info):
		return diag.Errorf(diag.Pos{}, "will not overwrite %s: this command reads it", path).WithHint("Choose another name for the output.")
	}
	return nil
}

// Write makes data the content of the file at path.
func Write(path string, data []byte, inputs Inputs) error {
	if err := Check(path, inputs); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		// A device or a pipe has no content to keep, and must not be replaced.
		return failure(path, os.WriteFile(path, data, 0))
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	defer holdSignals()()
	staged, err := stage(target, data)
	if err != nil {
		return failure(path, err)
	}
	if err := os.Rename(staged, target); err != nil {
		os.Remove(staged)
		return failure(path, err)
	}
	return nil
}

// stage writes data to a new file beside path, with the permissions of any file
// that is there now, and returns its name.
func stage(path string, data []byte) (string, error) {
	file, err := os.OpenFile(spareName(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", err
	}
	_, err = file.Write(data)
	if old, statErr := os.Stat(path); err == nil && statErr == nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		os.Remove(file.Name())
		return "", err
	}
	return file.Name(), nil
}

// spareName returns an unused name beside path that the go command ignores.
func spareName(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf(".lstc-%016x", rand.Uint64()))
}

// holdSignals puts off an interrupt until the returned function is called.
func holdSignals() (release func()) {
	held := make(chan os.Signal, 1)
	signal.Notify(held, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	return func() {
		signal.Stop(held)
		if len(held) == 0 {
			return
		}
		if self, err := os.FindProcess(os.Getpid()); err == nil {
			self.Signal(<-held)
		}
	}
}

// failure words err in terms of path, and not of a temporary file.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
