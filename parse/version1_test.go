package parse_test

import (
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lst-compiler/lstc/eval"
	"github.com/lst-compiler/lstc/parse"
)

// The files in testdata/v1 are models of format version 1, which must keep
// their meaning for good: add files, and never edit one. Each states values, as
// "#> QUERY => VALUE", that are worked out by hand unless it says otherwise.
func TestVersion1(t *testing.T) {
	paths, err := filepath.Glob("testdata/v1/*.lst")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	stated := regexp.MustCompile(`(?m)^#> (.*) => (.*)$`)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			m, err := parse.File(path)
			require.NoError(t, err)
			evaluator, values := eval.New(m), stated.FindAllStringSubmatch(m.Source.Text, -1)
			require.NotEmpty(t, values)
			for _, value := range values {
				want, err := strconv.ParseFloat(value[2], 64)
				require.NoError(t, err)
				query, err := parse.Query(m, value[1])
				require.NoError(t, err)
				if results, err := evaluator.Results(1, query); assert.NoError(t, err, value[1]) {
					assert.InEpsilon(t, want, results[0].Value, 1e-7, value[1])
				}
			}
		})
	}
}
