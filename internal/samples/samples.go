// Package samples reads measured times from a table, as people save one.
//
// Invariant: every cell of the chosen column becomes a sample, is counted in a
// note, or causes an error that names its line. Where a file can be read in two
// ways and nothing in it decides between them, that is an error too.
package samples

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/lst-compiler/lstc/internal/limit"
	"github.com/lst-compiler/lstc/internal/textfile"
)

// maxBytes is the size of a file of samples.
const maxBytes = 512 << 20

// A Set is the samples of one column.
type Set struct {
	Values []float64 // in the order of the file: at least one, all finite and 0 or more
	Notes  []string  // for the user: what was skipped or assumed

	decimals decimals
}

// Read reads the column of that name or number. If column is "", the file must
// have only one column of numbers. Errors and notes start with the path.
func Read(path, column string) (*Set, error) {
	data, err := readFile(path)
	var set *Set
	if err == nil {
		set, err = parse(data, column)
	}
	var located *lineError
	switch {
	case errors.As(err, &located):
		return nil, fmt.Errorf("%s:%d: %w", path, located.line, err)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i, note := range set.Notes {
		set.Notes[i] = path + ": " + note
	}
	return set, nil
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("there is no such file of samples; its path is relative to the model")
	} else if err != nil {
		return nil, cause(err)
	}
	defer file.Close()
	info, err := file.Stat()
	tooLarge := fmt.Errorf("a file of samples may have at most %d MB; keep one column, or a random part of the rows", maxBytes>>20)
	switch {
	case err != nil:
		return nil, cause(err)
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file of samples")
	case info.Mode()&fs.ModeDevice != 0 && path != "/dev/stdin":
		return nil, errors.New("this is a device; name a file of samples")
	case info.Size() > maxBytes:
		return nil, tooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(file, maxBytes+1)); err != nil {
		return nil, cause(err)
	}
	if buffer.Len() > maxBytes {
		return nil, tooLarge
	}
	return buffer.Bytes(), nil
}

// cause drops the path from an error of the file system.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		err = inner
	}
	return fmt.Errorf("the samples cannot be read: %w", err)
}

func parse(data []byte, column string) (*Set, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%w; save the samples as CSV", err)
	}
	rows := countRows(text)
	if rows > limit.Samples+headRows {
		return nil, tooManySamples()
	}
	layout, err := findLayout(text, column)
	if err != nil {
		return nil, err
	}
	return readColumn(text, layout, rows)
}

// countRows counts the lines, and leaves out empty ones if that matters for the limit.
func countRows(text string) int {
	rows := strings.Count(text, "\n") + 1
	if rows <= limit.Samples {
		return rows
	}
	rows = 0
	for i := 0; i < len(text) && rows <= limit.Samples+headRows; i++ {
		if text[i] != '\n' && (i == 0 || text[i-1] == '\n') {
			rows++
		}
	}
	return rows
}

func tooManySamples() error {
	return fmt.Errorf("a file may have at most %d samples; keep a random part of the rows", limit.Samples)
}

// A lineError is a fault at one line of the file.
type lineError struct {
	line    int
	message string
}

func (e *lineError) Error() string { return e.message }

func errorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Sprintf(format, args...)}
}

// quoted shows a cell in a message: short, and with no control characters.
func quoted(cell string) string {
	const most = 40
	if utf8.RuneCountInString(cell) > most {
		return fmt.Sprintf("%.*q...", most, cell)
	}
	return fmt.Sprintf("%q", cell)
}
