package op

// A Kind says what a declaration declares.
type Kind uint8

// The kinds of declaration.
const (
	Const       Kind = iota // a whole number known when compiling
	Param                   // a number that stays a symbol
	RandomParam             // a distribution that stays a symbol
	Let                     // a named number or list or, with arguments, a function
	Dist                    // a distribution: by its transform if it has an argument
	Count                   // a count: by its generating function if it has an argument
	Derived                 // a family of formulas that derivation for a general index made
)

// Random reports whether k declares a distribution.
func (k Kind) Random() bool { return k == RandomParam || k == Dist || k == Count }

// A Discipline is the kind of a queue.
type Discipline uint8

// The disciplines.
const (
	Priority Discipline = iota
	SOAP
	Shared
)

// An Action is the kind of a statement in a job program.
type Action uint8

// The actions.
const (
	Run Action = iota
	Try
	Yield
)

// A Progress says what becomes of work that was preempted.
type Progress uint8

// The fates of preempted work.
const (
	Kept    Progress = iota
	Restart          // lost, and drawn again
	Replay           // lost, and begun again with the same draw
)
