package shared

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	roundoff   = 0x1p-53
	negligible = roundoff / 16 // a relative term that no sum can feel

	// Each doubling squares what a series has left, so 64 of them cover 2^64 terms.
	maxDoublings = 64

	// Up to this many states, skipping zeros gains more than BLAS's blocks and threads do.
	mostInCache = 300
)

// A sojourn is the inverse of diag(total rates) - moves, in factored form: the
// mean time spent in each state, from each state, before leaving the set of them.
type sojourn struct{ lower, upper blas64.Triangular }

// newSojourn factors the matrix, given the rates of moves within the set and of
// leaving it. It overwrites moves, whose diagonal does not matter. Each pivot is
// the sum of what still leaves its state, so it is never a small difference.
func newSojourn(moves *mat.Dense, leaving []float64) sojourn {
	n := len(leaving)
	leaving = slices.Clone(leaving)
	lu := moves
	floats.Scale(-1, lu.RawMatrix().Data)
	for k := range n {
		row := lu.RawRowView(k)
		row[k] = leaving[k] - floats.Sum(row[k+1:])
		for i := k + 1; i < n; i++ {
			if below := lu.RawRowView(i); below[k] != 0 {
				below[k] /= row[k]
				floats.AddScaled(below[k+1:], -below[k], row[k+1:])
				leaving[i] -= below[k] * leaving[k]
			}
		}
	}
	raw := lu.RawMatrix()
	return sojourn{
		lower: blas64.Triangular{Uplo: blas.Lower, Diag: blas.Unit, N: n, Stride: raw.Stride, Data: raw.Data},
		upper: blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: raw.Stride, Data: raw.Data},
	}
}

// times returns the sojourn matrix times b.
func (s sojourn) times(b *mat.Dense) *mat.Dense { return s.timesInPlace(mat.DenseCopyOf(b)) }

func (s sojourn) timesInPlace(x *mat.Dense) *mat.Dense {
	n := s.lower.N
	if n > mostInCache {
		blas64.Trsm(blas.Left, blas.NoTrans, 1, s.lower, x.RawMatrix())
		blas64.Trsm(blas.Left, blas.NoTrans, 1, s.upper, x.RawMatrix())
		return x
	}
	done := make([]stretch, n)
	for i := range n {
		row, factors := x.RawRowView(i), s.lower.Data[i*s.lower.Stride:]
		addStretches(row, -1, factors[:i], done)
		done[i] = nonzero(row)
	}
	for i := n - 1; i >= 0; i-- {
		row, factors := x.RawRowView(i), s.upper.Data[i*s.upper.Stride:]
		addStretches(row, -1, factors[i+1:n], done[i+1:])
		floats.Scale(1/factors[i], row)
		done[i] = nonzero(row)
	}
	return x
}

// timesColumn returns the sojourn matrix times b.
func (s sojourn) timesColumn(b []float64) []float64 {
	x := slices.Clone(b)
	blas64.Trsv(blas.NoTrans, s.lower, contiguous(x))
	blas64.Trsv(blas.NoTrans, s.upper, contiguous(x))
	return x
}

// afterRow returns b times the sojourn matrix.
func (s sojourn) afterRow(b []float64) []float64 {
	x := slices.Clone(b)
	blas64.Trsv(blas.Trans, s.upper, contiguous(x))
	blas64.Trsv(blas.Trans, s.lower, contiguous(x))
	return x
}

func contiguous(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }

// A stretch is a row without the zeros at its ends.
type stretch struct {
	from   int
	values []float64
}

func nonzero(row []float64) stretch {
	from, to := 0, len(row)
	for to > 0 && row[to-1] == 0 {
		to--
	}
	for from < to && row[from] == 0 {
		from++
	}
	return stretch{from, row[from:to]}
}

// addStretches adds to a row each stretch times its weight and a factor.
func addStretches(row []float64, factor float64, weights []float64, stretches []stretch) {
	for k, weight := range weights {
		if s := &stretches[k]; weight != 0 {
			floats.AddScaled(row[s.from:s.from+len(s.values)], factor*weight, s.values)
		}
	}
}

func matrixProduct(a, b *mat.Dense) *mat.Dense {
	return addProduct(mat.NewDense(a.RawMatrix().Rows, b.RawMatrix().Cols, nil), 1, a, b)
}

// addProduct adds factor a b to c, and returns c.
func addProduct(c *mat.Dense, factor float64, a, b *mat.Dense) *mat.Dense {
	rows, inner := a.Dims()
	if inner > mostInCache {
		blas64.Gemm(blas.NoTrans, blas.NoTrans, factor, a.RawMatrix(), b.RawMatrix(), 1, c.RawMatrix())
		return c
	}
	stretches := make([]stretch, inner)
	for k := range stretches {
		stretches[k] = nonzero(b.RawRowView(k))
	}
	for i := range rows {
		addStretches(c.RawRowView(i), factor, a.RawRowView(i), stretches)
	}
	return c
}

func matrixSum(a, b *mat.Dense) *mat.Dense {
	var c mat.Dense
	c.Add(a, b)
	return &c
}

func scalarMatrix(n int, c float64) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	for i := range n {
		a.Set(i, i, c)
	}
	return a
}

func timesColumn(a *mat.Dense, column []float64) []float64 {
	y := make([]float64, a.RawMatrix().Rows)
	blas64.Gemv(blas.NoTrans, 1, a.RawMatrix(), contiguous(column), 0, contiguous(y))
	return y
}

func rowTimes(row []float64, a *mat.Dense) []float64 {
	y := make([]float64, a.RawMatrix().Cols)
	blas64.Gemv(blas.Trans, 1, a.RawMatrix(), contiguous(row), 0, contiguous(y))
	return y
}

func rowSums(a *mat.Dense) []float64 { return timesColumn(a, allOnes(a.RawMatrix().Cols)) }

func largestRowSum(a *mat.Dense) float64 { return floats.Max(rowSums(a)) }

func allOnes(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func vectorSum(first []float64, rest ...[]float64) []float64 {
	sum := slices.Clone(first)
	for _, v := range rest {
		floats.Add(sum, v)
	}
	return sum
}

// squared returns a*a without the entries that are about to underflow: nothing
// can feel them, and subnormal arithmetic is a hundred times slower.
func squared(a *mat.Dense) *mat.Dense { return flushed(matrixProduct(a, a)) }

func flushed(a *mat.Dense) *mat.Dense {
	data := a.RawMatrix().Data
	for i, x := range data {
		if x < 0x1p-500 {
			data[i] = 0
		}
	}
	return a
}
