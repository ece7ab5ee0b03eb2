package repl

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"mqdb/internal/render"
	"mqdb/internal/suggest"
)

// maxReading stops a file that reads itself.
const maxReading = 16

type command struct {
	name, argument, help string
	run                  func(s *session, ctx context.Context, argument string) error
}

func commands() []command {
	quit := func(*session, context.Context, string) error { return errQuit }
	return []command{
		{".help", "", "List these commands", (*session).help},
		{".mode", "[sql|mq]", "Switch the language, or show it", (*session).setMode},
		{".tables", "[PATTERN]", "List the tables and views, or those LIKE a pattern", (*session).listTables},
		{".schema", "[TABLE]", "Show the columns of one table, or of all", (*session).showSchema},
		{".format", "[FORMAT]", "Print results as " + strings.Join(render.Formats(), ", "), (*session).setFormat},
		{".timer", "on|off", "Show how long each query takes", (*session).setTimer},
		{".read", "FILE", "Run a file of queries and commands, up to its first error", (*session).read},
		{".quit", "", "Leave, as Ctrl-D does", quit},
		{".exit", "", "The same", quit},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

func findCommand(name string) *command {
	if at := slices.Index(commandNames(), name); at >= 0 {
		return &commands()[at]
	}
	return nil
}

// splitCommand forgives a semicolon, and quotes around the argument.
func splitCommand(line string) (name, argument string) {
	name = strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(line), ";"))
	if at := strings.IndexFunc(name, unicode.IsSpace); at >= 0 {
		name, argument = name[:at], strings.TrimSpace(name[at:])
	}
	if last := len(argument) - 1; last > 0 && argument[0] == argument[last] && (argument[0] == '"' || argument[0] == '\'') {
		argument = argument[1:last]
	}
	return name, argument
}

func (s *session) runCommand(ctx context.Context, line string) error {
	name, argument := splitCommand(line)
	c := findCommand(name)
	if c == nil {
		if nearest := suggest.Nearest(name, commandNames()); nearest != "" {
			return fmt.Errorf("unknown command %s; did you mean %s?", name, nearest)
		}
		return fmt.Errorf("unknown command %s; .help lists them, and .mode mq switches to mq's selectors", name)
	}
	err := errUsage
	if c.argument != "" || argument == "" {
		err = c.run(s, ctx, argument)
	}
	if errors.Is(err, errUsage) {
		return errors.New(strings.TrimSpace("the form is " + c.name + " " + c.argument))
	}
	return err
}

var errUsage = errors.New("bad argument")

func (s *session) help(context.Context, string) error {
	var b strings.Builder
	for _, c := range commands() {
		fmt.Fprintf(&b, "%-19s%s\n", c.name+" "+c.argument, c.help)
	}
	b.WriteString(`
SQL runs when a line ends in a semicolon, and mq when the program is whole.
Tab completes, Up and Ctrl-R recall, and Ctrl-C clears the line or cancels the query.
`)
	return s.print(b.String())
}

func (s *session) setMode(_ context.Context, mode string) error {
	switch mode = strings.ToLower(mode); mode {
	case "":
		return s.print(s.mode() + "\n")
	case "sql", "mq":
		s.MQ = mode == "mq"
		s.confirm("→ " + mode + " mode")
		return nil
	}
	return errUsage
}

func (s *session) setFormat(_ context.Context, name string) error {
	if name == "" {
		return s.print(s.Output.Format + "\n")
	}
	format, err := s.ParseFormat(name)
	if err == nil {
		s.Output.Format = format
	}
	return err
}

func (s *session) setTimer(_ context.Context, state string) error {
	if state != "on" && state != "off" {
		return errUsage
	}
	s.timer = state == "on"
	return nil
}

func (s *session) listTables(ctx context.Context, pattern string) error {
	if pattern == "" {
		pattern = "%"
	}
	return s.runSQL(ctx, "SHOW TABLES LIKE '"+strings.ReplaceAll(pattern, "'", "''")+"'")
}

func (s *session) showSchema(ctx context.Context, name string) error {
	tables := []string{name}
	if name == "" {
		var err error
		if tables, err = s.names.tables(ctx); err != nil {
			return err
		}
	}
	var b strings.Builder
	for _, table := range tables {
		columns, err := s.names.columns(ctx, table)
		if err != nil && (name != "" || ctx.Err() != nil) {
			return err
		}
		b.WriteString(s.Screen().Paint(render.Bold, render.Line(table)) + "\n")
		if err != nil {
			// One view that no longer binds must not hide the other tables.
			cause, _, _ := strings.Cut(err.Error(), "\n")
			b.WriteString("  " + render.Line(cause) + "\n")
		}
		width := 0
		for _, c := range columns {
			width = max(width, render.Width(render.Line(c.name)))
		}
		for _, c := range columns {
			name := render.Line(c.name)
			fmt.Fprintf(&b, "  %s%*s  %s\n", name, width-render.Width(name), "", render.Line(c.definition))
		}
	}
	return s.print(b.String())
}

func (s *session) read(ctx context.Context, file string) error {
	if file == "" || file == "-" {
		return errUsage
	}
	if s.reading == maxReading {
		return fmt.Errorf(".read is nested deeper than the limit of %d", maxReading)
	}
	text, err := s.ReadFile(ctx, file)
	if err != nil {
		return err
	}
	s.reading++
	defer func() { s.reading-- }()
	for e, err := range s.entries(newPlainLines(strings.NewReader(text))) {
		if err == nil {
			err = s.run(ctx, e)
		}
		if errors.As(err, new(fileError)) {
			return err
		} else if err != nil {
			return fileError{fmt.Errorf("%s:%d: %w", file, e.line, err)}
		}
	}
	return nil
}

// fileError already names the innermost file, and the line where the entry starts.
type fileError struct{ error }

func (e fileError) Unwrap() error { return e.error }
