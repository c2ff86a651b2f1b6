package eval

import "errors"

func newSOAP(ev *Evaluator) solvedQueue {
	ev.fail(errors.New("soap queues are not evaluated yet"))
	return nil
}
