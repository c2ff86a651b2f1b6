package sim

// A heap keeps first the item that comes before all others. Unlike
// container/heap it boxes nothing, so a job costs no allocation.
type heap[T ordered[T]] []T

type ordered[T any] interface{ before(T) bool }

var (
	_ ordered[sharer]     = sharer{}
	_ ordered[*rankedJob] = (*rankedJob)(nil)
)

func (h *heap[T]) push(item T) {
	*h = append(*h, item)
	items := *h
	i := len(items) - 1
	for ; i > 0 && item.before(items[(i-1)/2]); i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i] = item
}

func (h *heap[T]) pop() T {
	items, last := *h, len(*h)-1
	first := items[0]
	items[0], *h = items[last], items[:last]
	h.sink()
	return first
}

// sink restores the order after the first item has changed.
func (h heap[T]) sink() {
	for i, child := 0, 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].before(h[child]) {
			child++
		}
		if !h[child].before(h[i]) {
			return
		}
		h[i], h[child] = h[child], h[i]
	}
}

// A line holds arrival times, first in and first out.
type line struct {
	times []float64
	head  int
}

func (l *line) len() int { return len(l.times) - l.head }

func (l *line) first() float64 { return l.times[l.head] }

func (l *line) push(time float64) { l.times = append(l.times, time) }

func (l *line) pop() float64 {
	time := l.first()
	if l.head++; 2*l.head >= len(l.times) {
		l.times, l.head = l.times[:copy(l.times, l.times[l.head:])], 0
	}
	return time
}
