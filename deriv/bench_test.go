package deriv_test

import (
	"fmt"
	"testing"

	"github.com/lst-compiler/lstc/deriv"
)

// BenchmarkDerive derives every class's moments from the job program.
func BenchmarkDerive(b *testing.B) {
	for _, size := range []struct{ classes, moments int }{{3, 4}, {10, 4}, {100, 4}, {1000, 4}, {100, 8}} {
		b.Run(fmt.Sprintf("n=%d/moments=%d", size.classes, size.moments), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				m := library(b, "preemption", fmt.Sprintf("n=%d", size.classes), "lambda=0.6/n", "S=Exp(1)", "C=Det(0.05)", "D=Det(0.1)")
				formulas(b, deriv.New(m), m, "T", size.moments)
				b.ReportMetric(float64(m.Pool.Len()), "nodes")
			}
		})
	}
}
