package dist

// ValidMoments is Moments, unless Validate would refuse d. Then it reports false.
func ValidMoments(d Distribution, into []float64) bool {
	// Asking for a concrete type costs far less than asking for an interface.
	var raw *[4]float64
	switch own := d.(type) {
	case *gammaLaw:
		raw = &own.raw
	case *constant:
		raw = &own.raw
	}
	if raw == nil || len(into) > len(raw) {
		return anyValidMoments(d, into)
	}
	if len(into) == 3 { // what two moments of a wait need
		into[0], into[1], into[2] = raw[0], raw[1], raw[2]
		return true
	}
	for i := range into {
		into[i] = raw[i]
	}
	return true
}

func anyValidMoments(d Distribution, into []float64) bool {
	if Validate(d) != nil {
		return false
	}
	Moments(d, into)
	return true
}
