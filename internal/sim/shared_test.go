package sim

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The values are reference values of the matrix-geometric method, computed apart from lstc.
func TestLimitedSharing(t *testing.T) {
	load(t, "queue shared { arrivals 0.6; size Coxian([2, 0.4], [0.2]); limit 3; speed(j) = 30 / (29 + j) }").
		confirm(2e6, 0.04, fact{"E[N]", 2.02647456381}, fact{"E[T]", 3.37745760634}, fact{"E[T^2]", 39.9725710356}, fact{"rho", 0.6})
}

// Under processor sharing, N is geometric whatever the size.
func TestSharingAnySize(t *testing.T) {
	load(t, "queue shared { arrivals 0.5; size 1; limit 1e12 }").confirm(5e5, 0.02, fact{"E[T]", 2}, fact{"P[N == 1]", 0.25}, fact{"E[W]", 0})
}

// With a server for every job, N is Poisson and the queue is never empty.
func TestQueueThatNeverEmpties(t *testing.T) {
	s := load(t, "queue shared { arrivals 50; size Uniform(0, 2); limit 1000; speed(j) = j }")
	s.confirm(5e5, 0.05, fact{"E[T]", 1}, fact{"E[N]", 50}, fact{"Var[N]", 50}, fact{"rho", 50})
	assert.Equal(t, neverEmpty, s.run(1000, 1, "E[T]")[0].Doubt)
}

func TestSpeedThatIsNotPositive(t *testing.T) {
	_, err := load(t, "queue shared { arrivals 0.1; size 1; limit 9; speed(j) = abs(j - 8) }").try(Options{Jobs: 10}, "E[T]")
	assert.ErrorContains(t, err, "speed(8) is 0")
}
