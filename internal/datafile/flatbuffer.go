package datafile

import "encoding/binary"

// flatTable is a table of a FlatBuffer. The zero value is an absent one.
type flatTable struct {
	data []byte
	at   int
}

func u32(data []byte) int { return int(binary.LittleEndian.Uint32(data)) }

func i64(data []byte) int64 { return int64(binary.LittleEndian.Uint64(data)) }

func flatRoot(data []byte) flatTable {
	return flatTable{data: data[:len(data):len(data)], at: u32(data)}
}

// field returns where a field is, or 0 if it is absent.
func (t flatTable) field(slot int) int {
	if t.data == nil {
		return 0
	}
	slots := t.data[t.at-int(int32(u32(t.data[t.at:]))):]
	if at := 4 + 2*slot; at < int(binary.LittleEndian.Uint16(slots)) {
		if offset := binary.LittleEndian.Uint16(slots[at:]); offset != 0 {
			return t.at + int(offset)
		}
	}
	return 0
}

func (t flatTable) tag(slot int) byte {
	if at := t.field(slot); at != 0 {
		return t.data[at]
	}
	return 0
}

func (t flatTable) long(slot int) int64 {
	if at := t.field(slot); at != 0 {
		return i64(t.data[at:])
	}
	return 0
}

func (t flatTable) follow(at int) flatTable {
	return flatTable{data: t.data, at: at + u32(t.data[at:])}
}

func (t flatTable) table(slot int) flatTable {
	if at := t.field(slot); at != 0 {
		return t.follow(at)
	}
	return flatTable{}
}

// vector returns the bytes of a vector whose elements have a size.
func (t flatTable) vector(slot, size int) []byte {
	v := t.table(slot)
	if v.data == nil {
		return nil
	}
	return v.data[v.at+4:][:u32(v.data[v.at:])*size]
}

func (t flatTable) tables(slot int) []flatTable {
	tables := make([]flatTable, len(t.vector(slot, 4))/4)
	for i := range tables {
		tables[i] = t.follow(t.table(slot).at + 4 + 4*i)
	}
	return tables
}
