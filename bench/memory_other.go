//go:build !unix

package main

import "os"

func peakMemory(*os.ProcessState) (float64, error) { return 0, missingPeer("a Unix system") }
