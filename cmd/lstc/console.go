package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/lst-compiler/lstc/internal/diag"
	"github.com/lst-compiler/lstc/internal/outfile"
)

// A console is a command's link to the world.
type console struct {
	in     io.Reader
	out    *bufio.Writer
	stdout io.Writer // under out
	err    io.Writer
	screen bool           // out goes to a terminal
	inputs outfile.Inputs // the files read so far
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	return &console{in: stdin, out: bufio.NewWriterSize(stdout, 1<<16), stdout: stdout, err: stderr, screen: isTerminal(stdout)}
}

// outlivePipe is for a command that has a file to write, even if nobody reads on.
// Call it before any output.
func (c *console) outlivePipe() {
	signal.Ignore(syscall.SIGPIPE)
	c.out.Reset(pipeWriter{c.stdout})
}

// A pipeWriter drops what a closed pipe will not take.
type pipeWriter struct{ io.Writer }

func (w pipeWriter) Write(data []byte) (int, error) {
	n, err := w.Writer.Write(data)
	if errors.Is(err, syscall.EPIPE) {
		return len(data), nil
	}
	return n, err
}

// flush reports the first write that failed. A closed pipe never gets here on
// Unix, where it ends the process quietly.
func (c *console) flush() error {
	err := c.out.Flush()
	if err == nil {
		return nil
	}
	return failf("cannot write the output: %v", cause(err))
}

// cause strips the name of the system call and the file from err.
func cause(err error) error {
	if inner, ok := errors.AsType[*os.PathError](err); ok {
		return inner.Err
	}
	return err
}

// note tells the user something that is not a result, after the results so far.
func (c *console) note(format string, args ...any) {
	c.out.Flush()
	fmt.Fprintln(c.err, "note:", diag.Harmless(fmt.Sprintf(format, args...)))
}

func (c *console) notes(notes []string) {
	for _, note := range notes {
		c.note("%s", note)
	}
}

func (c *console) complain(err error) {
	first, ok := errors.AsType[*diag.Error](err)
	if !ok {
		first = failf("%v", err)
		err = first
	}
	if first.Pos.Source == nil {
		fmt.Fprint(c.err, "lstc: ")
	}
	fmt.Fprintln(c.err, err)
}

// A progress is a bar on a terminal, and otherwise nothing. It appears only once
// the work has taken long enough to need it, and is safe for concurrent use.
type progress struct {
	mutex   sync.Mutex
	bar     *progressbar.ProgressBar
	start   time.Time
	pending int64
	drawn   bool
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (c *console) progress(total int64, label string) *progress {
	if !isTerminal(c.err) {
		return &progress{}
	}
	return &progress{start: time.Now(), bar: progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(c.err),
		progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)}
}

// Add records n more units of work as done. A bar that cannot be drawn is no
// reason to stop the work, so these methods report no errors.
func (p *progress) Add(n int64) {
	if p.bar == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.pending += n; time.Since(p.start) > 300*time.Millisecond {
		_ = p.bar.Add64(p.pending)
		p.pending, p.drawn = 0, true
	}
}

// Close wipes the bar, so that other output can use its line. Add draws it again.
func (p *progress) Close() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.drawn {
		_ = p.bar.Clear()
		p.drawn = false
	}
}
