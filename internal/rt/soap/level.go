package soap

import (
	"cmp"
	"encoding/binary"
	"math"
)

// A level is a place in the order of ranks. With side 0 it is a whole rank.
// Otherwise it lies just below (-1) or just above (1) every rank that begins
// with its parts, so that every set of ranks has a supremum.
type level struct {
	parts []form
	side  int
}

func (s *sweep) order(a, b level) int {
	for i := range min(len(a.parts), len(b.parts)) {
		if order := s.compare(&a.parts[i], &b.parts[i]); order != 0 {
			return order
		}
	}
	switch {
	case len(a.parts) < len(b.parts):
		return a.side
	case len(a.parts) > len(b.parts):
		return -b.side
	}
	return cmp.Compare(a.side, b.side)
}

// orderOf compares levels that do not depend on the size.
func orderOf(a, b level) int { return new(sweep).order(a, b) }

func (l level) last() *form { return &l.parts[len(l.parts)-1] }

// varying returns the position of the first part that depends on the size, or -1.
func (l level) varying() int {
	for i := range l.parts {
		if !l.parts[i].isConstant() {
			return i
		}
	}
	return -1
}

// fixed returns the level for one size.
func (l level) fixed(size num) level {
	if l.varying() < 0 {
		return l
	}
	parts := make([]form, len(l.parts))
	for i := range parts {
		parts[i] = l.parts[i].fixed(size)
	}
	return level{parts, l.side}
}

// levelAt returns the level that has one more part after a prefix.
func levelAt(prefix []form, part form, side int) level {
	return level{append(prefix[:len(prefix):len(prefix)], part), side}
}

// key names a level that does not depend on the size, for a cache.
func (l level) key() string {
	key := append(make([]byte, 0, 64), byte(l.side))
	for i := range l.parts {
		part := &l.parts[i]
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(part.base.v))
		if part.base.r != nil {
			key = append(key, part.base.r.String()...)
		}
		if part.origin != nil {
			key = binary.LittleEndian.AppendUint64(append(key, '@'), math.Float64bits(part.origin.age.base.v))
		}
		key = append(key, ',')
	}
	return string(key)
}
