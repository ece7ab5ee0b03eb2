package fulltext

import (
	"testing"

	"mqdb/internal/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m, "200") }
