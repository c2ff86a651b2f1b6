package sim

import (
	"math"
	"sync"
)

const (
	bucketBits = 12 // of a float's fraction
	pageSize   = 1 << bucketBits
	bucketStep = 52 - bucketBits

	// resolution is the most, relatively, by which a value differs from its bucket's.
	resolution = 1.0 / (2 * pageSize)
)

// A histogram counts values by their leading bits. Counts are whole, so the order
// in which batches add to it does not matter.
type histogram struct {
	mutex sync.Mutex
	pages [1 << 11]*[pageSize]int64 // one for each power of two that occurs
	total int64
}

func (h *histogram) clear() {
	clear(h.pages[:])
	h.total = 0
}

func (h *histogram) add(values []float64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for _, x := range values {
		bucket := (math.Float64bits(math.Abs(x)) + 1<<(bucketStep-1)) >> bucketStep
		page := &h.pages[bucket/pageSize%uint64(len(h.pages))]
		if *page == nil {
			*page = new([pageSize]int64)
		}
		(*page)[bucket%pageSize]++
	}
	h.total += int64(len(values))
}

// quantile returns the least value with that share of all at or below it.
func (h *histogram) quantile(level float64) float64 {
	left := max(1, min(h.total, int64(math.Ceil(level*float64(h.total)))))
	for i, page := range h.pages {
		if page == nil {
			continue
		}
		for j, count := range page {
			if left -= count; left <= 0 {
				return math.Float64frombits(uint64(i*pageSize+j) << bucketStep)
			}
		}
	}
	return math.NaN()
}
