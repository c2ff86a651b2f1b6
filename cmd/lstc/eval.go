package main

import "github.com/lst-compiler/lstc/eval"

type evalCmd struct {
	queryFlags
	exactFlags
}

func (*evalCmd) Help() string {
	return `A distribution is reported by its moments and its variance. An approximate value comes with a bound on its error. For example:

	lstc eval mg1
	lstc eval mg1 'E[W^2]' --set 'S=Det(1)' --exact
	lstc eval mg1 T --quantiles 0.5,0.99 --format json`
}

func (cmd *evalCmd) Run(c *console) error {
	m, queries, err := cmd.load(c)
	if err != nil {
		return err
	}
	ev := eval.New(m)
	if cmd.Exact {
		ev.Exact()
	}
	defer func() { c.notes(ev.Notes()) }()
	if len(queries) == 0 {
		if err := ev.Check(); err != nil {
			return err
		}
		return nothingToReport(m)
	}
	if queries, err = cmd.withQuantiles(m, queries); err != nil {
		return err
	}
	results, err := ev.Results(cmd.Moments, queries...)
	if err != nil {
		return err
	}
	return cmd.style().Results(c.out, results)
}
