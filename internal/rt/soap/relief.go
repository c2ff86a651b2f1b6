package soap

// blockWidth is how many blocks of one tier make a block of the next.
const blockWidth = 8

// A relief holds the highest and lowest ranks in blocks of a long profile, in
// tiers of ever longer blocks. A walk along the profile can then step over what
// lies wholly on one side of a level. An index of measured sizes has two
// segments for each, and is walked once for each.
type relief [][]block

type block struct {
	length      int // in segments
	top, bottom *level
}

func reliefOf(segments []segment) (r relief) {
	parts := make([]block, len(segments))
	for i := range segments {
		parts[i] = block{1, &segments[i].top, &segments[i].bottom}
	}
	for len(parts) >= blockWidth {
		tier := make([]block, len(parts)/blockWidth)
		for i := range tier {
			b := parts[i*blockWidth]
			for _, part := range parts[i*blockWidth+1 : (i+1)*blockWidth] {
				if b.length += part.length; orderOf(*part.top, *b.top) > 0 {
					b.top = part.top
				}
				if orderOf(*part.bottom, *b.bottom) < 0 {
					b.bottom = part.bottom
				}
			}
			tier[i] = b
		}
		r, parts = append(r, tier), tier
	}
	return r
}

// stride returns the length of the longest block that passes a test, or 0. The
// block starts at a segment if side is 0, and ends just before it if side is -1.
func (r relief) stride(segment, side int, passes func(*block) bool) (length int) {
	for _, tier := range r {
		i := segment/tier[0].length + side
		if segment%tier[0].length != 0 || i < 0 || i >= len(tier) || !passes(&tier[i]) {
			break
		}
		length = tier[i].length
	}
	return length
}
