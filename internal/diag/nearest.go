package diag

import "strings"

// Nearest returns the candidate that name most likely misspells, or "" if none
// is close. Of equally close ones it returns the first.
func Nearest(name string, candidates []string) string {
	const longest = 64 // keeps the quadratic comparison cheap
	target := []rune(strings.ToLower(name))
	if len(target) > longest {
		return ""
	}
	best, bound := "", (len(target)+1)/3+1
	for _, candidate := range candidates {
		other := []rune(strings.ToLower(candidate))
		if candidate == name || max(len(other)-len(target), len(target)-len(other)) >= bound {
			continue
		}
		if d := edits(target, other); d < bound {
			best, bound = candidate, d
		}
	}
	return best
}

// edits counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func edits(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
