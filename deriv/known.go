package deriv

import "github.com/lst-compiler/lstc/internal/fingerprint"

// A knownTable holds the best known formula for each print and its opposite
// together. Prints are random already, so they are their own hash, and a look-up
// touches one cache line. It is the hottest table of a derivation.
type knownTable struct {
	slots []knownSlot // open addressing; the length is a power of two
	used  int
}

type knownSlot struct {
	print fingerprint.Print // of the formula itself
	known
}

// find returns the formula whose print is print (sign 0) or its opposite (sign 1).
func (t *knownTable) find(print fingerprint.Print) (k known, sign int) {
	slot := t.slot(print)
	if slot.print != print {
		sign = 1
	}
	return slot.known, sign
}

func (t *knownTable) slot(print fingerprint.Print) *knownSlot {
	opposite, mask := print.Neg(), len(t.slots)-1
	for i := int(min(print, opposite)) & mask; ; i = (i + 1) & mask {
		if slot := &t.slots[i]; slot.formula == nil || slot.print == print || slot.print == opposite {
			return slot
		}
	}
}

// remember keeps k, unless a formula of at least its rank is known.
func (t *knownTable) remember(print fingerprint.Print, k known) {
	if 4*t.used >= 3*len(t.slots) {
		t.grow()
	}
	switch slot := t.slot(print); {
	case print == fingerprint.None:
	case slot.formula == nil:
		t.used++
		fallthrough
	case slot.rank < k.rank:
		*slot = knownSlot{print, k}
	}
}

func (t *knownTable) grow() {
	old := t.slots
	t.slots = make([]knownSlot, max(256, 4*len(old)))
	for _, slot := range old {
		if slot.formula != nil {
			*t.slot(slot.print) = slot
		}
	}
}
