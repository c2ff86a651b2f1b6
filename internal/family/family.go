// Package family is the table of built-in families of distributions.
package family

// An ID names a family.
type ID int

// The families.
const (
	Det ID = iota
	Exp
	Uniform
	Erlang
	Gamma
	Hyperexp
	Discrete
	Coxian
	PhaseType
	Pareto
	BoundedPareto
	LogNormal
	Weibull
	Fit
	Empirical
)

// A Shape is the type of an argument.
type Shape uint8

// The shapes.
const (
	Number Shape = iota
	Whole
	List
	Matrix
	Text
)

// An Arg is one argument of a family.
type Arg struct {
	Name  string
	Shape Shape
}

// A Spec gives a family's name and arguments.
type Spec struct {
	Name string
	Args []Arg
}

// Specs is indexed by ID.
var Specs = [...]Spec{
	Det:           {"Det", []Arg{{"value", Number}}},
	Exp:           {"Exp", []Arg{{"rate", Number}}},
	Uniform:       {"Uniform", []Arg{{"low", Number}, {"high", Number}}},
	Erlang:        {"Erlang", []Arg{{"shape", Whole}, {"rate", Number}}},
	Gamma:         {"Gamma", []Arg{{"shape", Number}, {"rate", Number}}},
	Hyperexp:      {"Hyperexp", []Arg{{"rates", List}, {"probs", List}}},
	Discrete:      {"Discrete", []Arg{{"values", List}, {"probs", List}}},
	Coxian:        {"Coxian", []Arg{{"rates", List}, {"probs", List}}},
	PhaseType:     {"PhaseType", []Arg{{"initial", List}, {"generator", Matrix}}},
	Pareto:        {"Pareto", []Arg{{"shape", Number}, {"low", Number}}},
	BoundedPareto: {"BoundedPareto", []Arg{{"shape", Number}, {"low", Number}, {"high", Number}}},
	LogNormal:     {"LogNormal", []Arg{{"mu", Number}, {"sigma", Number}}},
	Weibull:       {"Weibull", []Arg{{"shape", Number}, {"scale", Number}}},
	Fit:           {"Fit", []Arg{{"mean", Number}, {"scv", Number}}},
	Empirical:     {"Empirical", []Arg{{"file", Text}, {"column", Text}}}, // the column may be ""
}

func (id ID) String() string { return Specs[id].Name }
