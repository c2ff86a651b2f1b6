package main

import (
	"embed"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
)

//go:embed peers
var peers embed.FS

// A missingPeer names what to install.
type missingPeer string

func (m missingPeer) Error() string { return "needs " + string(m) }

func (w *workshop) ginac(n, moments int) (command, error) {
	probe := w.command("g++", "-std=c++17", "-E", "peers/priority.cpp")
	if probe.start().Run() != nil {
		return command{}, missingPeer("g++ and libginac-dev")
	}
	program := filepath.Join(w.dir, "priority.exe")
	_, err := w.command("g++", "-O2", "-std=c++17", "peers/priority.cpp", "-o", program, "-lginac", "-lcln").output()
	return w.command(program, strconv.Itoa(n), strconv.Itoa(moments), "named"), err
}

func (w *workshop) maxima(n, moments int) (command, error) {
	if _, err := exec.LookPath("maxima"); err != nil {
		return command{}, missingPeer("maxima")
	}
	batch := fmt.Sprintf(`--batch-string=load("./peers/priority.mac")$ priority(%d, %d, true)$`, n, moments)
	return w.command("maxima", "--very-quiet", batch), nil
}

func (w *workshop) sympy(n, moments int) (command, error) {
	return w.python("sympy", "priority.py", strconv.Itoa(n), strconv.Itoa(moments), "named")
}

// python finds a Python that has the module. Debian's may not be the first on the path.
func (w *workshop) python(module, script string, args ...string) (command, error) {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import "+module).Run() == nil {
			return w.command(append([]string{python, "-B", filepath.Join("peers", script)}, args...)...), nil
		}
	}
	return command{}, missingPeer("python3-" + module)
}

// c returns a program that times SymPy's formulas for 2 moments of 3 classes, as C.
func (w *workshop) c() (command, error) {
	if w.cProgram != "" {
		return w.command(w.cProgram), nil
	}
	if _, err := exec.LookPath("gcc"); err != nil {
		return command{}, missingPeer("gcc")
	}
	generate, err := w.python("sympy", "codegen.py", w.dir)
	if err == nil {
		_, err = generate.output()
	}
	if err != nil {
		return command{}, err
	}
	w.cProgram = filepath.Join(w.dir, "p32") // the last that it builds, with powers as products
	return w.c()
}
