package function

// The binder gives these their values.
func sessionFunctions() []Function {
	return []Function{
		{
			Name: "last_insert_id", Aliases: []string{"last_insert_rowid"}, Usage: "last_insert_id()",
			Help: "The first number that AUTO_INCREMENT gave in the session's last statement that needed one, or 0.",
		},
		{
			Name: "changes", Aliases: []string{"row_count"}, Usage: "changes()",
			Help: "The rows that the session's last change wrote. One that took the place of another counts twice.",
		},
	}
}
