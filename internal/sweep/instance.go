package sweep

import (
	"math/big"
	"slices"
	"strings"

	"github.com/lst-compiler/lstc/ast"
	"github.com/lst-compiler/lstc/deriv"
	"github.com/lst-compiler/lstc/eval"
)

// An instance is a parsed model with its formulas. It belongs to one goroutine.
type instance struct {
	*parsed
	*eval.Evaluator

	scalars    []ast.Query // the numbers to evaluate at each point
	columns    []int       // where a sweep puts each of them
	conditions []condition // what a search makes of them
}

// A stock holds the instances that one goroutine has made of one subject.
type stock struct {
	*subject
	instances map[string]*instance // by the values of the consts
	room      int
	notes     []string
}

func (u *subject) newStock() *stock {
	// Consts that vary within another variable come back to the same values.
	const recurring = 32
	room := 1
	if slices.ContainsFunc(u.roles[1:], func(r role) bool { return r.isConst }) {
		room = recurring
	}
	return &stock{subject: u, instances: map[string]*instance{}, room: room}
}

// at returns an instance whose variables have those values.
func (s *stock) at(point []*big.Rat) (*instance, error) {
	var key strings.Builder
	for i, r := range s.roles {
		if r.isConst {
			key.WriteString(point[i].RatString() + " ")
		}
	}
	in := s.instances[key.String()]
	if in == nil {
		p, err := s.parse(point)
		if err != nil {
			return nil, err
		}
		in = &instance{parsed: p, Evaluator: eval.New(p.model)}
		if s.Exact {
			in.Evaluator.Exact()
		} else {
			in.Fast()
		}
		if len(s.instances) >= s.room {
			s.retire()
		}
		s.instances[key.String()] = in
	}
	// Families come first, as setting one drops the values of its members.
	for _, members := range []bool{false, true} {
		for i, ref := range in.refs {
			if !s.roles[i].isConst && members == (len(ref.Args()) > 0) {
				in.Set(ref, point[i])
			}
		}
	}
	return in, nil
}

// retire drops the instances, and keeps what they had to say.
func (s *stock) retire() {
	for _, in := range s.instances {
		s.notes = withNew(s.notes, in.Notes()...)
	}
	clear(s.instances)
}

// withNew adds the notes that are not there yet, up to as many as anyone reads.
func withNew(notes []string, more ...string) []string {
	const most = 10
	for _, note := range more {
		if len(notes) < most && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

// expand returns one query for each number that the queries report.
func (p *parsed) expand(moments int) ([]ast.Query, error) {
	d := deriv.New(p.model)
	var scalars []ast.Query
	for _, query := range p.queries {
		members, err := d.Expand(query, moments)
		if err != nil {
			return nil, err
		}
		scalars = append(scalars, members...)
	}
	return scalars, nil
}
