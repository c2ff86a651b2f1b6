package careful

import (
	"errors"
	"strconv"
	"strings"

	"github.com/lst-compiler/lstc/internal/rt/dist"
)

// A refusal reads as its message alone, and wraps its causes.
type refusal struct {
	message string
	causes  []error
}

func (r *refusal) Error() string   { return r.message }
func (r *refusal) Unwrap() []error { return r.causes }

// A plainRefusal is an ErrInvalid that reads as its text alone.
type plainRefusal string

func (r plainRefusal) Error() string        { return string(r) }
func (r plainRefusal) Is(target error) bool { return target == dist.ErrInvalid }

func invalid(message string) error { return plainRefusal(message) }

// Unset returns the error for a member of a param that has neither a value nor a default.
func Unset(name string) error { return Blame(name, errNotSet) }

// Blame says which value an error is about. The result wraps ErrInvalid unless
// the error says that the queue is unstable.
func Blame(name string, err error) error {
	causes := []error{err}
	if !errors.Is(err, dist.ErrUnstable) {
		causes = append(causes, dist.ErrInvalid)
	}
	return &refusal{name + ": " + err.Error(), causes}
}

// MemberName returns the name of a member of a family, such as "T[2]".
func MemberName(family string, indices ...int) string {
	texts := make([]string, len(indices))
	for i, index := range indices {
		texts[i] = strconv.Itoa(index)
	}
	return family + "[" + strings.Join(texts, ", ") + "]"
}

// Detail explains a failed check by a value, if it has one.
func Detail(name string, x Number) string {
	switch {
	case x.failed() != nil:
		return ""
	case FiniteNumber(x.value):
		digits := strconv.FormatFloat(x.value, 'g', 6, 64)
		if digits == "1" { // a load just above 1 must not read as 1
			digits = strconv.FormatFloat(x.value, 'g', 12, 64)
		}
		return name + " is " + digits
	case x.value < 0:
		return name + " is -inf"
	}
	return name + " is inf"
}

// Remark explains a failed check by a text, if that applies.
func Remark(text string, applies bool) string {
	if applies {
		return text
	}
	return ""
}
