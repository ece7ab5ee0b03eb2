package mqdb_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mqdb"
)

// item is a row of the modelled table. A code of 0 is NULL.
type item struct {
	id, code, group int
	text            string
}

func (it item) cells(null string) []string {
	code := map[bool]string{true: null, false: fmt.Sprint(it.code)}[it.code == 0]
	return []string{fmt.Sprint(it.id), code, fmt.Sprint(it.group), it.text}
}

// model is the tables as plain lists. Each of parts is the id of an item, and goes with it.
type model struct {
	items []item
	parts []int
}

const modelSchema = `
	CREATE TABLE items (id INT PRIMARY KEY, code INT UNIQUE, grp INT NOT NULL CHECK (grp < 50), body TEXT, INDEX (grp, body), FULLTEXT (body));
	CREATE TABLE parts (item INT REFERENCES items ON DELETE CASCADE ON UPDATE CASCADE)`

func (m *model) clone() *model { return &model{slices.Clone(m.items), slices.Clone(m.parts)} }

func (m *model) isValid() bool {
	ids, codes := map[int]bool{}, map[int]bool{}
	for _, it := range m.items {
		if ids[it.id] || it.code != 0 && codes[it.code] || it.group >= 50 {
			return false
		}
		ids[it.id], codes[it.code] = true, true
	}
	return !slices.ContainsFunc(m.parts, func(id int) bool { return !ids[id] })
}

func (m *model) remove(doomed func(item) bool) {
	m.items = slices.DeleteFunc(m.items, func(it item) bool {
		if doomed(it) {
			m.parts = slices.DeleteFunc(m.parts, func(id int) bool { return id == it.id })
		}
		return doomed(it)
	})
}

const modelKeys = 30000

func randomItems(r *rand.Rand, n int) (items []item, values string) {
	var rows []string
	for i, first := 0, r.IntN(modelKeys); i < n; i++ {
		it := item{id: first + i, code: pick(r, 0, first+i+1), group: r.IntN(40), text: fmt.Sprint("w", r.IntN(90), " some words")}
		if n < 9 {
			it.id, it.code = first+r.IntN(4), pick(r, 0, first+r.IntN(4))
		}
		cells := it.cells("NULL")
		items, rows = append(items, it), append(rows, fmt.Sprintf("(%s, '%s')", strings.Join(cells[:3], ", "), cells[3]))
	}
	return items, " INTO items (id, code, grp, body) VALUES " + strings.Join(rows, ", ")
}

func randomCondition(r *rand.Rand) (string, func(item) bool) {
	low, n, word := r.IntN(modelKeys), pick(r, 1, 3, 40, 700), fmt.Sprint("w", r.IntN(90))
	switch group := r.IntN(40); r.IntN(5) {
	case 0:
		return fmt.Sprintf("id >= %d AND id < %d", low, low+n), func(it item) bool { return it.id >= low && it.id < low+n }
	case 1:
		return fmt.Sprintf("code > %d AND code <= %d", low, low+n), func(it item) bool { return it.code > low && it.code <= low+n }
	case 2:
		return fmt.Sprintf("grp IN (%d, 41) AND body < '%s'", group, word), func(it item) bool { return (it.group == group || it.group == 41) && it.text < word }
	case 3:
		return fmt.Sprintf("match(body, '%s')", word), func(it item) bool { return strings.HasPrefix(it.text, word+" ") }
	default:
		return fmt.Sprintf("id %% 997 = %d", group), func(it item) bool { return it.id%997 == group }
	}
}

// change returns a random statement, and makes its change to the model, whether or not that is valid.
func (m *model) change(r *rand.Rand) string {
	where, chosen := randomCondition(r)
	each := func(edit func(*item)) {
		for i := range m.items {
			if chosen(m.items[i]) {
				edit(&m.items[i])
			}
		}
	}
	few, values := randomItems(r, 1+r.IntN(8))
	switch r.IntN(9) {
	case 0:
		many, values := randomItems(r, pick(r, 1, 20, 300, 9000))
		m.items = append(m.items, many...)
		return "INSERT" + values
	case 1:
		for _, it := range few {
			m.remove(func(old item) bool { return old.id == it.id || it.code != 0 && old.code == it.code })
			m.items = append(m.items, it)
		}
		return "REPLACE" + values
	case 2:
		for _, it := range few {
			at := slices.IndexFunc(m.items, func(old item) bool { return old.id == it.id })
			if at < 0 {
				at = slices.IndexFunc(m.items, func(old item) bool { return it.code != 0 && old.code == it.code })
			}
			if at < 0 {
				m.items = append(m.items, it)
			} else {
				m.items[at].group = (m.items[at].group + it.group) % 45
			}
		}
		return "INSERT" + values + " ON DUPLICATE KEY UPDATE grp = (grp + VALUES(grp)) % 45"
	case 3:
		m.remove(chosen)
		return "DELETE FROM items WHERE " + where
	case 4:
		each(func(it *item) { it.group, it.text = it.group+3, "w7 "+it.text[strings.IndexByte(it.text, ' ')+1:] })
		return "UPDATE items SET grp = grp + 3, body = 'w7' || substr(body, instr(body, ' ')) WHERE " + where
	case 5:
		moved := map[int]int{}
		each(func(it *item) { moved[it.id], it.id = 2, it.id+2 })
		for i, id := range m.parts {
			m.parts[i] += moved[id]
		}
		return "UPDATE items SET id = id + 2 WHERE " + where
	case 6:
		each(func(it *item) { m.parts = append(m.parts, it.id) })
		return "INSERT INTO parts SELECT id FROM items WHERE " + where
	case 7:
		m.parts = append(m.parts, few[0].id)
		return fmt.Sprintf("INSERT INTO parts VALUES (%d)", few[0].id)
	default:
		return pick(r, "ALTER TABLE items ADD COLUMN IF NOT EXISTS extra INT DEFAULT 4", "ALTER TABLE items DROP COLUMN IF EXISTS extra", "ANALYZE")
	}
}

func (m *model) compare(t *testing.T, r *rand.Rand, db *mqdb.DB, after string) {
	t.Helper()
	where, chosen := randomCondition(r)
	if r.IntN(4) == 0 {
		where, chosen = "true", func(item) bool { return true }
	}
	var want []string
	for _, it := range m.items {
		if chosen(it) {
			want = append(want, strings.Join(it.cells("NULL"), " | "))
		}
	}
	got := rowsOf(t, db, "SELECT id, code, grp, body FROM items WHERE "+where)
	got, want = append(got, rowsOf(t, db, "SELECT item FROM parts")...), append(want, strings.Fields(strings.Trim(fmt.Sprint(m.parts), "[]"))...)
	if !slices.Equal(got, want) {
		t.Fatalf("after %.200s\nthe items where %s, and the parts, are\n%.400q\nand should be\n%.400q", after, where, got, want)
	}
}

func TestRandomChangesAndTransactionsAgreeWithAModel(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "docs/a.md", "# A")
	index(t, "store.mq-db", mqdb.IndexOptions{})
	r, db := rand.New(rand.NewPCG(8, 8)), open(t, "store.mq-db")
	for _, err := range db.Script(t.Context(), modelSchema) {
		must(t, err)
	}
	// saved holds the state at BEGIN, and then at each savepoint.
	m, saved, refused, most := &model{}, []*model(nil), 0, 0
	for range 700 {
		statement := ""
		switch n := r.IntN(30); {
		case n == 0:
			must(t, db.Close())
			var err error
			db, err = mqdb.Open("store.mq-db", mqdb.Options{CacheBytes: pick[int64](r, -1, 0, 200<<10)})
			if must(t, err); len(saved) > 0 {
				m, saved = saved[0], nil
			}
		case n < 4:
			statement = map[bool]string{true: "BEGIN", false: fmt.Sprint("SAVEPOINT s", len(saved))}[len(saved) == 0]
			saved = append(saved, m.clone())
		case n == 4 && len(saved) > 1:
			at := 1 + r.IntN(len(saved)-1)
			statement, m, saved = fmt.Sprint("ROLLBACK TO s", at), saved[at].clone(), saved[:at+1]
		case n == 5 && len(saved) > 0:
			statement, m, saved = "ROLLBACK", saved[0], nil
		case n < 9 && len(saved) > 0:
			statement, saved = "COMMIT", nil
		case n == 9 && len(saved) == 0 && r.IntN(3) == 0:
			requireSound(t, "store.mq-db")
			statement = "VACUUM"
		default:
			next := m.clone()
			if statement = next.change(r); next.isValid() {
				m = next
			} else if _, err := db.Query(t.Context(), statement); errors.As(err, new(*mqdb.ConstraintError)) {
				statement, refused = "", refused+1
			} else {
				t.Fatalf("%.200s\nbreaks a constraint, and gave %v", statement, err)
			}
		}
		if statement != "" {
			rowsOf(t, db, statement)
		}
		m.compare(t, r, db, statement)
		most = max(most, len(m.items))
	}
	must(t, db.Close())
	requireSound(t, "store.mq-db")
	if refused < 20 || most < 9000 {
		t.Errorf("only %d statements were refused, and the table had at most %d rows", refused, most)
	}
}
