package pagefile

import (
	"errors"
	"reflect"
	"testing"
)

// legacyFile makes a file of one of mq-db's versions, with no documents, some sections, and one page of rows.
func legacyFile(t testing.TB, version uint32, sections, rows []byte) *File {
	t.Helper()
	pages, p := &memory{}, make(page, pageSize)
	p.fill(typeCatalog, catalogPage, 0, append(make([]byte, countSize), sections...))
	pages.keep(p, catalogPage)
	p.fill(typeLegacyTable, 2, 0, rows)
	pages.keep(p, 2)
	header{version: version, pages: 3}.encode(p)
	f := &File{path: "old", source: pages, head: [2]page{p}}
	if err := f.load(); err != nil {
		t.Fatal(err)
	}
	return f
}

var (
	tableSection = "\x01\x00\x00\x00" + "\x01\x00t" + "\x02\x00" + "\x01\x00a\x01\x00b" + "\x02\x00\x00\x00\x02\x00\x00\x00\x01\x00\x00\x00"
	hashSection  = "\x01\x00\x00\x00" + "id..hash...."
	viewSection  = "\x01\x00\x00\x00" + "\x01\x00v" + "\x08\x00SELECT 1"
	tableRows    = "\x0b\x00" + "\x03\x00\x00\x00007" + "\x00\x00\x00\x00" + "unused"
)

func TestEachLegacyVersionHasItsOwnSections(t *testing.T) {
	tables := []LegacyTable{{Name: "t", Columns: []string{"a", "b"}, Cells: []string{"007", ""}}}
	for _, c := range []struct {
		version  uint32
		sections string
		want     Legacy
	}{
		{2, "", Legacy{}},
		{3, tableSection, Legacy{Tables: tables}},
		{4, tableSection, Legacy{Tables: tables}},
		{4, tableSection + hashSection, Legacy{Tables: tables}},
		{5, tableSection + hashSection, Legacy{Tables: tables}},
		{5, tableSection + hashSection + viewSection, Legacy{Tables: tables, Views: []LegacyView{{"v", "SELECT 1"}}}},
	} {
		catalog, err := legacyFile(t, c.version, []byte(c.sections), []byte(tableRows)).Catalog()
		if err != nil || !reflect.DeepEqual(catalog.Legacy, c.want) {
			t.Errorf("version %d: got %+v, %v", c.version, catalog, err)
		}
	}
}

func FuzzLegacySections(f *testing.F) {
	f.Add([]byte(tableSection+hashSection+viewSection), []byte(tableRows))
	f.Fuzz(func(t *testing.T, sections, rows []byte) {
		if _, err := legacyFile(t, 5, sections, rows).Catalog(); err != nil && !errors.Is(err, ErrDamaged) {
			t.Error(err)
		}
	})
}
