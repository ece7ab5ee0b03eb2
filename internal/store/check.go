package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// Check reads the whole store, and returns every fault that it finds: in a
// checksum, a chain, the ownership of a page, a table, or anything derived from the blocks.
func (s *Store) Check(ctx context.Context) (faults []error, err error) {
	file, release, err := s.file(ctx)
	if err != nil {
		return nil, err
	}
	defer release()
	report := func(fault error) { faults = append(faults, fault) }
	// Once a page is known to be bad, all that reads it would only say so again.
	if err := file.CheckPages(ctx, report); err != nil || faults != nil {
		return faults, err
	}
	snapshot, err := readSnapshot(file, nil, nil)
	if err == nil && file.HasDirectory() {
		err = snapshot.check(ctx, report)
	}
	if errors.Is(err, pagefile.ErrDamaged) {
		return append(faults, err), nil
	}
	return faults, err
}

func (s *Snapshot) check(ctx context.Context, report func(error)) error {
	entries, err := s.chains.Catalog()
	if err != nil {
		return err
	}
	if int64(entries.Len()) != s.documentCount {
		report(s.chains.Damaged(1, fmt.Sprintf("the catalog has %d documents, and the segments %d", entries.Len(), s.documentCount)))
	}
	audit := s.chains.NewAudit(entries, report)
	audit.ClaimExtent(s.list, "the list of segments")
	if s.survey.First != 0 {
		audit.ClaimExtent(s.survey, "the survey")
	}
	if _, err := s.Survey(); err != nil {
		report(err)
	}
	for _, segment := range s.segments {
		records, err := s.records(segment)
		if err := errors.Join(err, context.Cause(ctx)); err != nil {
			return err
		}
		audit.ClaimExtent(segment.extent, "a segment")
		for _, r := range records {
			audit.ClaimList(r.chain.Pages, fmt.Sprint("document ", r.id))
			if err := entries.Verify(r.id, r.Document, &r.chain); err != nil {
				report(err)
			} else if r.id >= s.nextID {
				report(s.chains.Damaged(segment.extent.First, fmt.Sprintf("document %d has an id that is still to be given out", r.id)))
			}
		}
		if err := s.compareSegment(segment, records); err != nil {
			report(err)
		}
	}
	s.catalog.Check(audit, report)
	audit.Finish()
	return nil
}

// compareSegment checks a segment's columns and indexes against ones that were built again from its chains.
func (s *Snapshot) compareSegment(stored *segment, records []record) error {
	builder, _ := idleEncoders.Get().(*segmentEncoder)
	fresh, err := builder.encode(records)
	if err != nil {
		return err
	}
	defer idleEncoders.Put(builder)
	return s.withReader(stored, func(r *reader) {
		differs := func(what string) {
			if r.err == nil {
				r.err = s.derived.Damaged(stored.extent.First, what+" of the segment that begins here does not match its blocks")
			}
		}
		if fresh.blocks != stored.blocks || fresh.propertyTexts != stored.propertyTexts || fresh.terms != stored.terms || fresh.tokens != stored.tokens ||
			!bytes.Equal(fresh.zone.Append(nil), stored.zone.Append(nil)) {
			differs("the zone map")
		}
		for sec := range numSections {
			if !r.sameSection(sec, builder.buffer[fresh.bounds[sec]:fresh.bounds[sec+1]]) {
				differs(fmt.Sprint("section ", sec))
			}
		}
	})
}

func (r *reader) sameSection(sec section, fresh []byte) bool {
	if sec < secPath || sec > secPropertyTexts {
		return bytes.Equal(r.bytes(sec), fresh)
	}
	// Another processor or release may compress the same texts in another way.
	n := r.documents
	if sec == secPropertyTexts {
		n = r.propertyTexts
	}
	stored := r.texts(sec, vec.Text, n)
	want, err := codec.DecodeTexts(nil, vec.Text, fresh, n)
	return err == nil && stored != nil && bytes.Equal(stored.Data, want.Data) && slices.Equal(stored.Offsets, want.Offsets) && slices.Equal(stored.Valid, want.Valid)
}
