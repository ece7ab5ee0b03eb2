package repl

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mqdb"
	"mqdb/internal/render"
)

const keywords = `ALL ANALYZE AND AS ASC ATTACH BETWEEN BY CASE CAST CREATE CROSS DELETE DESC DESCRIBE DETACH DISTINCT DROP
	ELSE END EXCEPT EXISTS EXPLAIN FALSE FILTER FROM FULL FUNCTIONS GROUP HAVING IN INDEX INNER INSERT INTERSECT INTO IS JOIN
	LEFT LIKE LIMIT NOT NULL OFFSET ON OR ORDER OVER PARTITION QUALIFY RECURSIVE SELECT SET SHOW TABLE TABLES TEMP THEN TRUE
	UNION UPDATE USING VACUUM VALUES VIEW WHEN WHERE WITH`

// complete returns the start of the line that stays, and what may take the place of the
// rest of it. pending is the entry's earlier lines, and after what follows the cursor.
func (s *session) complete(ctx context.Context, pending, line, after string) (kept string, choices []string) {
	if name, argument, found := strings.Cut(line, " "); found && findCommand(name) != nil {
		argument = strings.TrimLeft(argument, " ")
		return line[:len(line)-len(argument)], matching(s.arguments(ctx, name, argument), argument)
	}
	kept = strings.TrimRightFunc(line, func(r rune) bool { return isWordRune(r) || r == '.' || s.MQ && r == ':' })
	word := line[len(kept):]
	var scanner sqlScanner
	switch scanner.scan(pending + "\n" + line); {
	case strings.TrimSpace(line) == "" || !s.MQ && scanner.closer != "":
		// The tab is part of text that is being pasted.
		return line, []string{" "}
	case kept == "" && pending == "" && word[0] == '.':
		choices = commandNames()
	}
	if s.MQ {
		for _, builtin := range mqdb.MQBuiltins() {
			choices = append(choices, builtin.Name)
		}
	} else {
		choices = append(choices, s.sqlChoices(ctx, pending+"\n"+kept, word, after)...)
	}
	return kept, matching(choices, word)
}

// matching leaves out any name that would put a control character on the terminal.
func matching(choices []string, prefix string) []string {
	choices = slices.DeleteFunc(choices, func(choice string) bool {
		return !strings.HasPrefix(strings.ToLower(strings.ReplaceAll(choice, `"`, "")), strings.ToLower(prefix)) || render.Line(choice) != choice
	})
	slices.Sort(choices)
	return slices.Compact(choices)
}

func (s *session) arguments(ctx context.Context, command, typed string) (choices []string) {
	switch command {
	case ".mode":
		return []string{"sql", "mq"}
	case ".timer":
		return []string{"on", "off"}
	case ".format":
		return render.Formats()
	case ".tables", ".schema":
		choices, _ = s.names.tables(ctx) // Completion has nowhere to show an error, here or below.
	case ".read":
		folder, _ := filepath.Split(typed)
		files, _ := os.ReadDir(filepath.Clean(folder))
		for _, file := range files {
			if choices = append(choices, folder+file.Name()); file.IsDir() {
				choices[len(choices)-1] += string(filepath.Separator)
			}
		}
	}
	return choices
}

// sqlChoices returns what could stand where word is, going by the words around it.
func (s *session) sqlChoices(ctx context.Context, before, word, after string) (choices []string) {
	tables, _ := s.names.tables(ctx)
	earlier := words(before)
	if n := len(earlier); n > 0 {
		switch last := earlier[n-1]; {
		case last == "from" || last == "join":
			return append(tables, s.names.functions(ctx, true)...)
		case slices.Contains([]string{"into", "update", "table", "view"}, last), n == 1 && (last == "desc" || last == "describe"):
			return tables
		}
	}
	all, qualifier := slices.Concat(earlier, words(after)), ""
	if dot := strings.LastIndexByte(word, '.'); dot >= 0 {
		qualifier = word[:dot+1]
	}
	for _, table := range tablesInScope(tables, all, strings.ToLower(strings.TrimSuffix(qualifier, "."))) {
		columns, _ := s.names.columns(ctx, table)
		for _, c := range columns {
			choices = append(choices, qualifier+c.name)
		}
	}
	if word == "" {
		return choices
	}
	known := keywords
	if word == strings.ToLower(word) {
		known = strings.ToLower(known)
	}
	if len(earlier) == 0 {
		return strings.Fields(known)
	}
	// A word in capitals is a keyword, if it can be.
	if capitals := matching(strings.Fields(keywords), word); word == strings.ToUpper(word) && len(capitals) > 0 {
		return capitals
	}
	return slices.Concat(choices, tables, s.names.functions(ctx, false), strings.Fields(known))
}

// words returns the names, keywords and commas of the text's last statement, in lower case.
func words(text string) []string {
	text = strings.ReplaceAll(strings.ToLower(text[strings.LastIndexByte(strings.TrimRight(text, "; \n"), ';')+1:]), ",", " , ")
	return strings.FieldsFunc(text, func(r rune) bool { return !isWordRune(r) && !strings.ContainsRune(`.,"`, r) })
}

// tablesInScope returns the table that a qualifier stands for, or else those that the words name, or else all.
func tablesInScope(tables, words []string, qualifier string) (named []string) {
	words = slices.DeleteFunc(words, func(word string) bool { return word == "as" })
	for _, table := range tables {
		for i, word := range words {
			if !strings.EqualFold(word, table) {
				continue
			}
			if named = append(named, table); i+1 < len(words) && words[i+1] == qualifier {
				return []string{table}
			}
		}
		if strings.EqualFold(table, qualifier) {
			return []string{table}
		}
	}
	if len(named) == 0 {
		return tables
	}
	return slices.Compact(named)
}
