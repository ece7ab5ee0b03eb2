package builtin

import (
	"fmt"
	"strings"

	"mqdb/internal/mq/value"
)

// Halt is how a program ends its run early. With status 0 that is no failure.
type Halt struct{ Status int }

func (h Halt) Error() string { return fmt.Sprintf("the program halted with status %d", h.Status) }

func controlFunctions() []entry {
	message := func(c call) any {
		c.Message(c.message())
		return c.self
	}
	return []entry{
		{"error", "message", "Fails, unless a try catches it.", func(c call) any { panic(&value.Failure{Message: c.message()}) }},
		{"halt", "status", "Ends the run, which fails unless the status is 0.", func(c call) any { panic(&value.Stop{Err: Halt{c.integer(0)}}) }},
		{"halt_error", "", "The same as halt(1).", func(call) any { panic(&value.Stop{Err: Halt{1}}) }},
		{"stderr", "message", "Reports the message as a warning, and passes self on.", message},
		{"print", "message", "The same as stderr, since the output holds only results.", message},
	}
}

// message returns a copy, since it outlives the rows that its text may be a view of.
func (c call) message() string { return strings.Clone(c.String(c.args[0])) }

// unavailableFunctions are mq's ways out of a program. They are known only to say why they fail.
func unavailableFunctions() (entries []entry) {
	for _, group := range [][2]string{
		{"files", "read_file read_file_bytes write_file file_exists collection embed_images extract_images"},
		{"the network", "http http_request http_get http_post http_put http_patch http_delete http_head http_all"},
		{"processes", "system"},
		{"the environment", "env input"},
	} {
		for name := range strings.FieldsSeq(group[1]) {
			entries = append(entries, entry{name, "*arguments", "Fails, since it needs " + group[0] + ".", func(c call) any {
				c.fail("this needs %s, and programs in mqdb cannot use files, the network, processes or the environment", group[0])
				return nil
			}})
		}
	}
	return entries
}
