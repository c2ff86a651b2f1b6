package samples

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	utf16 "golang.org/x/text/encoding/unicode"

	"github.com/lst-compiler/lstc/internal/limit"
)

func save(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "sizes.csv")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func inUTF16(text string) string {
	encoded, _ := utf16.UTF16(utf16.LittleEndian, utf16.UseBOM).NewEncoder().String(text)
	return encoded
}

// Each of these holds the samples 0.5, 2 and 1.25.
var sameSamples = []struct{ name, column, text, note string }{
	{"clean", "seconds", "id,seconds\n1,0.5\n2,2\n3,1.25\n", ""},
	{"one a line", "", "0.5\n2\n1.25", ""},
	{"one a line with a header", "", "seconds\n0.5\n2\n1.25", ""},
	{"byte-order mark and CRLF", "seconds", "\ufeffseconds,id\r\n0.5,1\r\n2,2\r\n1.25,3\r\n", ""},
	{"UTF-16 with tabs", "seconds", inUTF16("id\tseconds\r\n1\t0.5\r\n2\t2\r\n3\t1.25\r\n"), ""},
	{"Windows-1252", "durée", "id;dur\xe9e\n1;0,5\n2;2\n3;1,25\n", ""},
	{"decomposed accent", "durée", "dure\u0301e\n0.5\n2\n1.25\n", ""},
	{"separator line", "seconds", "sep=;\nid;seconds\n1;0,5\n2;2\n3;1,25\n", ""},
	{"bars", "seconds", "id | seconds\n1 | 0.5\n2 | 2\n3 | 1.25\n", ""},
	{"spaces", "seconds", "# id  seconds\n  1   0.5\n  2   2\n  3   1.25\n", ""},
	{"quoted decimal commas", "seconds", "\"id\",\"seconds\"\n\"1\", \"0,5\" \n\"2\",\"2\"\n\"3\",\"1,25\"\n", ""},
	{"decimal commas alone", "seconds", "seconds\n0,5\n2,0\n1,25\n", ""},
	{"decimal commas under any header", "", "seconds\n0,5\n2,0\n1,25\n", ""},
	{"decimal commas with no header", "", "0,5\n2,0\n1,25\n", "not as two columns"},
	{"title", "seconds", "Sizes; measured, 2024\n\nid,seconds\n1,0.5\n2,2\n3,1.25\n", ""},
	{"title like the heading", "seconds", "Seconds,\nid,seconds\n1,0.5\n2,2\n3,1.25\n", ""},
	{"title with a number", "seconds", "Run,2024\nname,seconds\na,0.5\nb,2\nc,1.25\n", ""},
	{"title above lines", "", "Sizes of 3 jobs\n\n0.5\n2\n1.25\n", "on line 1 was taken for a heading"},
	{"wide digits", "", "０．５\n2\n1.25\n", ""},
	{"empty rows", "seconds", "\n,\nid,seconds\n\n1,0.5\n,\n2,2\n \n3,1.25\n,\n", ""},
	{"header case and spaces", "seconds", "ID, SECONDS\u00a0\n1,0.5\n2,2\n3,1.25\n", ""},
	{"exact case wins", "t", "T,t\n1,0.5\n2,2\n3,1.25\n", ""},
	{"no header", "seconds", "0.5\n2\n1.25\n", "no header"},
	{"column by number", "2", "1,0.5\n2,2\n3,1.25\n", ""},
	{"only column of numbers", "", "name,seconds\na,0.5\nb,2\nc,1.25\n", ""},
	{"exponents", "", "5E-1\n+2.\n.125e1\n", ""},
	{"text with quotes and breaks", "seconds", "note,seconds\n\"a,\n\"\"b\"\"\",0.5\n5\" disk,2\n\"c\" d,1.25\n", ""},
	{"semicolons inside cells", "seconds", "tags,seconds\na;b,0.5\nc;d,2\ne;f,1.25\n", ""},
	{"missing cells", "seconds", "id,seconds\n1,0.5\n2,\n3,2\n4,N/A\n5\n6,1.25\n", "skipped 3 cells with no value, the first on line 3"},
	{"comments", "seconds", "id,seconds\n1,0.5\n#9,7\n2,2\n3,1.25\n", "skipped 1 comment, on line 3"},
	{"numbered rows", "seconds", "job,seconds\n#1,0.5\n#2,2\n#3,1.25\n", ""},
	{"joined files", "seconds", "seconds\n0.5\n2\n\ufeffseconds\n1.25\n", "repeat of the header"},
	{"a sample equal to the column's number", "2", "id,t,host\n1,0.5,a\n2,2,b\n3,1.25,c\n", ""},
	{"the same in the first row", "2", "host,t,retries\na,0.5,2\nb,2,0\nc,1.25,1\n", ""},
	{"a number as a heading", "2024", "host,2023,2024\na,1,0.5\nb,1,2\nc,1,1.25\n", ""},
	{"any words under numbered rows", "t", "id,t\n1,0.5\n2,2\n3,1.25\nTotal,3.75\nAnzahl,3\n", "skipped 2 rows of totals"},
	{"statistics under named rows", "t", "id,t\na,0.5\nb,2\nc,1.25\nCount,3\nMax,2\nStDev,0.75\n", "skipped 3 rows of totals"},
	{"totals", "seconds", "id,seconds\n1,0.5\n2,2\n3,1.25\nTotal,3.75\n", "skipped 1 row of totals, on line 5"},
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, c := range sameSamples {
		t.Run(c.name, func(t *testing.T) {
			set, err := Read(save(t, c.text), c.column)
			require.NoError(t, err)
			assert.Equal(t, []float64{0.5, 2, 1.25}, set.Values)
			assert.Equal(t, big.NewRat(5, 4), set.ExactMoment(1))
			if c.note == "" {
				assert.Empty(t, set.Notes)
			} else {
				require.Len(t, set.Notes, 1)
				assert.Contains(t, set.Notes[0], c.note)
			}
		})
	}
}

func TestATotalWithNoLabelGetsANote(t *testing.T) {
	set, err := parse([]byte("id,t\n1,0.5\n2,2\n3,1.25\n,3.75\n"), "t")
	require.NoError(t, err)
	assert.Equal(t, []string{"sample 4 is the sum of those before it; if it is a total, remove its row"}, set.Notes)
}

func TestANumberedColumnIsNoDecimalPart(t *testing.T) {
	set, err := parse([]byte("1,10\n2,25\n"), "2")
	require.NoError(t, err)
	assert.Equal(t, []float64{10, 25}, set.Values)
}

func TestOtherCellsDecideWhatAMarkMeans(t *testing.T) {
	for text, want := range map[string][]float64{
		"t\n1,250\n0,5\n":             {1.25, 0.5},
		"t\n1,250\n1,000,000\n":       {1250, 1e6},
		"t\n1.001\n2.500,5\n":         {1001, 2500.5},
		"t\n1.250\n7\n":               {1.25, 7},
		"t;u\n1,250;a\n2,000;b\n":     {1.25, 2},
		"t\n1\u202f250,5\n1'000\n":    {1250.5, 1000},
		"t,u\n\"1,250.5\",a\n0.5,b\n": {1250.5, 0.5},
	} {
		set, err := parse([]byte(text), "t")
		require.NoError(t, err, text)
		assert.Equal(t, want, set.Values, text)
		mean, _ := set.ExactMoment(1).Float64()
		assert.Equal(t, (want[0]+want[1])/2, mean, text)
	}
}

var faults = []struct{ column, text, want string }{
	{"t", "id,t\n1,0.5\n2,-1\n", `:3: the sample "-1" is negative`},
	{"", "1\n−2\n", `:2: the sample "−2" is negative`},
	{"t", "id,t\n\"a\nb\",1\n2,fast\n", `:4: the sample "fast" is not a number`},
	{"", "1\nNaN\n", `:2: the sample "NaN" is not a number`},
	{"", "1\n0x10\n", `:2: the sample "0x10" is not a number`},
	{"", "1\n#DIV/0!\n", `:2: the sample "#DIV/0!" is not a number`},
	{"", "#REF!\n1\n", `:1: the sample "#REF!" is not a number`},
	{"", "12ms\n1\n", `:1: the sample "12ms" is not a number`},
	{"", "1\n\x1b[2J\n", `"\x1b[2J"`},
	{"", "1\n1e999999999\n", ":2: the sample \"1e999999999\" is out of range"},
	{"", "1\n1e-999\n", "out of range"},
	{"second", "id,seconds\n1,2\n", `:1: there is no column "second"; did you mean "seconds"?`},
	{"size", "id,seconds\n1,2\n", `the header has "id", "seconds"`},
	{"size", "seconds\n2\n", `there is no column "size"`},
	{"3", "1,0.5\n2,0.7\n", "there is no column 3"},
	{"", "id,seconds\n1,2\n", ":1: several columns hold numbers"},
	{"t", "1,0.5\n2,0.7\n", ":1: several columns hold numbers and none has a name"},
	{"2", "host,1,2\na,5,6\nb,7,8\n", `:1: "2" could be a heading on this line`},
	{"t", "t,t\n1,2\n", ":1: columns 1 and 2 are both named"},
	{"t", "1\nt\n2\n", ":2: the heading \"t\" has numbers above it"},
	{"", "1,5\n2,7\n3,2\n", `:1: "1,5" could be one number or two columns`},
	{"", "1 500\n2 700\n", `:1: "1 500" could be one number or two columns`},
	{"t", "t\n999\n1,234\n", `:3: "1,234" could mean 1234 or 1.234`},
	{"t", "id;t\n1;999\n2;1.234\n", `:3: "1.234" could mean 1234 or 1.234`},
	{"t", "t\n0.5\n1,5\n", ":3: \"1,5\" and \"0.5\" on line 2 have different decimal marks"},
	{"t", "id,t\n1,0,5\n", ":2: this row has 3 cells, and the table has 2"},
	{"t", "id t u\n1 2 3\n4 5\n", ":3: this row has only 2 of the 3 cells"},
	{"t", "t,note\n1,\"a\n2,b\n3,c\n", ":2: a quote opens here and never closes"},
	{"t", "t,note\n1,\"a\n2,\"b\n3,c\n", ":2: a quote opens here"},
	{"", "", "there are no samples"},
	{"t", "t\n", "there are no samples"},
	{"", "PK\x03\x04\x00\x00\x08", "save the samples as CSV"},
}

func TestFaultsNameTheirLine(t *testing.T) {
	for _, c := range faults {
		_, err := Read(save(t, c.text), c.column)
		assert.ErrorContains(t, err, c.want, "%q", c.text)
		assert.ErrorContains(t, err, "sizes.csv:", "%q", c.text)
	}
	_, err := Read(filepath.Join(t.TempDir(), "nowhere.csv"), "")
	assert.ErrorContains(t, err, "nowhere.csv: there is no such file")
	_, err = Read(t.TempDir(), "")
	assert.ErrorContains(t, err, "this is a folder")
}

func TestLimits(t *testing.T) {
	_, err := parse([]byte(strings.Repeat("1\n", limit.Samples+headRows+1)), "")
	assert.ErrorContains(t, err, "at most 20000000 samples")

	path := save(t, "")
	require.NoError(t, os.Truncate(path, maxBytes+1))
	_, err = Read(path, "")
	assert.ErrorContains(t, err, "at most 512 MB")
}

func TestExactMoments(t *testing.T) {
	set, err := parse([]byte("0.1\n2E1\n0e999999999999\n"), "")
	require.NoError(t, err)
	assert.Equal(t, big.NewRat(1, 1), set.ExactMoment(0))
	assert.Equal(t, big.NewRat(40001, 300), set.ExactMoment(2)) // (0.01 + 400) / 3
	assert.Nil(t, set.ExactMoment(math.MaxInt))

	set, err = parse([]byte(strings.Repeat("0.1\n", maxExactSamples+1)), "")
	require.NoError(t, err)
	assert.Nil(t, set.ExactMoment(1))
}

func FuzzRead(f *testing.F) {
	for _, c := range sameSamples {
		f.Add([]byte(c.text), c.column)
	}
	for _, c := range faults {
		f.Add([]byte(c.text), c.column)
	}
	f.Fuzz(func(t *testing.T, data []byte, column string) {
		set, err := parse(data, column)
		if err != nil {
			require.False(t, strings.ContainsFunc(err.Error(), unicode.IsControl), "%q", err)
			return
		}
		require.NotEmpty(t, set.Values)
		mean := 0.0
		for _, x := range set.Values {
			require.True(t, x >= 0 && x <= math.MaxFloat64, "sample %v", x)
			mean += x / float64(len(set.Values))
		}
		if exact := set.ExactMoment(1); exact != nil {
			want, _ := exact.Float64()
			require.InDelta(t, want, mean, 1e-9*want+1e-300)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		random := rand.New(rand.NewPCG(1, 2))
		var text strings.Builder
		text.WriteString("id,seconds\n")
		for i := range n {
			fmt.Fprintf(&text, "%d,%.6f\n", i, random.ExpFloat64())
		}
		path := save(b, text.String())
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := Read(path, "seconds")
				require.NoError(b, err)
			}
		})
	}
}
